import { setImmediate, setTimeout as sleep } from 'node:timers/promises';

/** How long after a live job the process still counts as busy with an exam. */
const LIVE_FOR_MS = 2000;

/** While it is, each piece of bulk work rests this many times as long as it has worked. */
const REST_PER_WORK = 4;
const LONGEST_REST_MS = 200;

/** Lets bulk work run flat out on an idle worker, and at a fraction of that beside a live exam. */
export class Pacer {
  #lastLiveAt = -Infinity;

  get isLive(): boolean {
    return performance.now() - this.#lastLiveAt < LIVE_FOR_MS;
  }

  noteLiveJob(): void {
    this.#lastLiveAt = performance.now();
  }

  /** A function for one piece of bulk work to call between its steps. */
  newGiveWay(): () => Promise<void> {
    let resumedAt = performance.now();
    return async () => {
      const restMs = Math.min((performance.now() - resumedAt) * REST_PER_WORK, LONGEST_REST_MS);
      await (this.isLive ? sleep(restMs) : setImmediate());
      resumedAt = performance.now();
    };
  }
}
