import type { z } from 'zod';
import type { Finding } from '../format/problem.ts';
import type { Shuffle } from './shuffle.ts';

/** For each list of a question, the author's indexes in the order that the student sees them. */
export type Layout = number[][];

export type Answer = string | string[] | Record<string, string>;

export type Verdict =
  | { kind: 'unanswered' }
  | { kind: 'pending' }
  /** The share is `earned / possible`, from -1 to 1. Neither need be whole. */
  | { kind: 'scored'; earned: number; possible: number };

/** A question with the variables of one seed filled in. */
export interface InstanceOf<Definition, View> {
  definition: Definition;
  /** What is wrong now that the values are known. */
  findings: Finding[];
  arrange(shuffle: Shuffle): Layout;
  show(layout: Layout): ShownOf<View>;
}

/** An instance as one student sees it. */
export interface ShownOf<View> {
  /** All that the student may know. */
  view: View;
  /** An answer that earns full marks, or null when a teacher decides. */
  key: Answer | null;
  /** By a choice's id, what its author says of it. Only a review asks for them. */
  hints?: () => Map<string, string>;
  /**
   * Checks a student's input, and throws InvalidAnswer if it does not fit the question.
   * With `allowsGaps`, an Ordering may be given position by position, with '' for an open one.
   */
  read(input: unknown, options?: { allowsGaps: boolean }): Answer;
  judge(answer: Answer): Verdict;
}

/** The code of a finding for which a question is drawn again, although it is no error. */
export const COLLISION = 'colliding_choices';

export class InvalidAnswer extends Error {}

/** Far more than any question has options. zod would go on through any number of bad entries. */
const LONGEST_LIST = 1000;

export function readShape<Shape>(shape: z.ZodType<Shape>, input: unknown, expected: string): Shape {
  if (Array.isArray(input) && input.length > LONGEST_LIST)
    throw new InvalidAnswer(`must be ${expected}, but has ${input.length} entries`);
  const parsed = shape.safeParse(input);
  if (!parsed.success) throw new InvalidAnswer(`must be ${expected}`);
  return parsed.data;
}

/** Reads an object's entries. `z.record` would pass over a key named `__proto__` in silence. */
export function readEntries<Value>(
  value: z.ZodType<Value>,
  input: unknown,
  expected: string,
): [string, Value][] {
  const isObject = typeof input === 'object' && input !== null && !Array.isArray(input);
  if (!isObject) throw new InvalidAnswer(`must be ${expected}`);
  return Object.entries(input).map(([key, entry]) => [key, readShape(value, entry, expected)]);
}

/** Scores `earned` of `possible` parts: in proportion with `partial_answer`, else all or nothing. */
export function scored(
  question: { partial_answer: boolean },
  earned: number,
  possible: number,
): Verdict {
  const counts = question.partial_answer || earned === possible;
  return { kind: 'scored', earned: counts ? earned : 0, possible };
}

/** The blanks, pairs or positions of an answer that has several. */
export function partsOf(answer: Answer | null | undefined): Map<string, string> {
  return new Map(typeof answer === 'string' ? [] : Object.entries(answer ?? {}));
}

/** The ids of the choices or items that an answer names. */
export function idsOf(answer: Answer | null | undefined): string[] {
  return typeof answer === 'string' ? [answer] : Object.values(answer ?? []);
}
