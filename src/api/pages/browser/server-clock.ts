import type { Status } from './attempt-client.ts';

/** The server's time, carried forward by a steady timer. The device's own clock plays no part. */
export class ServerClock {
  #offset = 0;
  #endAt: number | null = null;
  /** The seconds left, while the exam is paused. */
  #stoppedAt: number | null = null;
  #lastStamp = 0;

  set({ server_time, end_at, paused, time_left }: Status): void {
    this.#offset = Date.parse(server_time) - performance.now();
    this.#endAt = end_at === null ? null : Date.parse(end_at);
    this.#stoppedAt = paused ? time_left : null;
  }

  /** Null without a deadline. */
  secondsLeft(): number | null {
    if (this.#endAt === null) return null;
    return this.#stoppedAt ?? Math.max(0, Math.ceil((this.#endAt - this.#now()) / 1000));
  }

  /** The time of a save, which is always after that of the one before. */
  stamp(): number {
    this.#lastStamp = Math.max(this.#lastStamp + 1, Math.floor(this.#now()));
    return this.#lastStamp;
  }

  #now(): number {
    return this.#offset + performance.now();
  }
}
