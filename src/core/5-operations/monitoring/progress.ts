import type { Step } from './owed-steps.ts';

/**
 * Follows one kind of work from look to look. It keeps to the steps that it saw first until all are
 * taken, so a long line that moves is no standstill, and one step that all others overtake is.
 */
export class Progress {
  #followed: Step[] = [];
  #movedAt = 0;

  /** Takes the oldest steps that are owed now, and says since when they have stood still. */
  look(owed: Step[], now: Date): Date | undefined {
    const keys = new Set(owed.map(({ key }) => key));
    const left = this.#followed.filter(({ key }) => keys.has(key));
    if (left.length < this.#followed.length) this.#movedAt = now.getTime();
    this.#followed = left.length > 0 ? left : owed;

    const [oldest] = this.#followed;
    return oldest && new Date(Math.max(oldest.since.getTime(), this.#movedAt));
  }
}
