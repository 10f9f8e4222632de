import { randomInt } from 'node:crypto';
import { Refusal } from '#platform/errors.ts';
import type { Doorway } from './doorway.ts';

/** What a route is to a hall. One that is neither, such as a submit, is never turned away. */
export type Load = 'start' | 'save';

/** Each is turned away while students have waited this long. Those who are writing come first. */
const LATE_MS: Record<Load, number> = { start: 1000, save: 5000 };

/** When fewer wait, it is for a locked row or by their own doing, and not for lack of capacity. */
const LATE_STUDENTS = 100;

/** A refused crowd comes back spread out, or it would be the next overload. */
const RETRY_SECONDS: Record<Load, [least: number, most: number]> = { start: [5, 15], save: [1, 3] };

export class Overloaded extends Refusal {
  readonly retryAfterSeconds: number;

  constructor(load: Load) {
    super('unavailable', 'overloaded', 'Gradeline is too busy just now. Try again in a moment.');
    const [least, most] = RETRY_SECONDS[load];
    this.retryAfterSeconds = randomInt(least, most + 1);
  }
}

/** Past its capacity, a process refuses at once what would only make all its students later. */
export class Admission {
  /** When the request of each student who waits for a write came. That is nearly their order too. */
  readonly #waiting = new Map<unknown, number>();

  constructor(
    private readonly doorway: Pick<Doorway, 'sinceOf'>,
    private readonly now: () => number = () => performance.now(),
  ) {}

  /** Comes before anything is read or changed, so that a refusal is cheap and the request can be repeated. */
  check(load: Load): void {
    if (this.#isLate(LATE_MS[load])) throw new Overloaded(load);
  }

  /** Counts a student as waiting while their write lasts: once, however many they send. */
  async watch<Result>(student: unknown, since: number, write: Promise<Result>): Promise<Result> {
    if (this.#waiting.has(student)) return write;
    this.#waiting.set(student, since);
    try {
      return await write;
    } finally {
      this.#waiting.delete(student);
    }
  }

  #isLate(ms: number): boolean {
    const lateBefore = this.now() - ms;
    if ((this.doorway.sinceOf(LATE_STUDENTS) ?? Infinity) <= lateBefore) return true;
    if (this.#waiting.size < LATE_STUDENTS) return false;
    let late = 0;
    for (const since of this.#waiting.values()) {
      if (since > lateBefore) break;
      if (++late === LATE_STUDENTS) return true;
    }
    return false;
  }
}
