// Holds what was stored against the run's own stopwatch. It runs none of Gradeline's code.
import { isDeepStrictEqual } from 'node:util';
import { applyChecks, type Checks, type Exam } from '../support/checker.ts';

interface Student {
  id: number;
  /** All that they answered, whether or not the server said that it had it. */
  answers: Record<string, unknown>;
}

/** In milliseconds. Breaking and mending take time, so an outage's length is known only within bounds. */
export interface Timing {
  endsAt: number;
  leastDown: number;
  mostDown: number;
}

/** An API process notices an outage's beginning and its end only at its next pulse. */
const PULSES_MS = 2000;

/** A page may end its attempt in the last second of the countdown. */
const COUNTDOWN_MS = 1000;

const CHECKS: Checks<Student, Timing> = {
  'a student did not have their full time': (_, { finishedAt }, { endsAt, leastDown }) =>
    Number(finishedAt) >= endsAt + leastDown - COUNTDOWN_MS,
  'a student had more time than was lost': (_, { finishedAt }, { endsAt, mostDown }) =>
    Number(finishedAt) <= endsAt + mostDown + PULSES_MS,
  'a kept answer is lost': ({ answers }, stored) => isDeepStrictEqual(stored.answers, answers),
};

export function findOutageViolations(exam: Exam & Timing, students: Student[]): Promise<string[]> {
  return applyChecks(exam, students, CHECKS);
}
