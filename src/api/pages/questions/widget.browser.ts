import type { Answer } from '../browser/attempt-client.ts';

/** Reads and writes the controls of one question. It reports changes as `input` events. */
export interface Widget {
  read(): Answer;
  write(answer: Answer): void;
  /** An answer other than the one in the controls, as lines to read. */
  describe(answer: Answer): (Node | string)[][];
}

/** Pasted text may hold a NUL or half a character, for which the server would refuse all of it. */
export function storable(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, '');
}
