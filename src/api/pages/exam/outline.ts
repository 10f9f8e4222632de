import type { Cover } from '../../student/cover.ts';
import type { StudentQuestion } from '../../student/questions.ts';

/** Up to here, a paper without sections has all its numbers in one row. */
const MOST_IN_A_ROW = 20;

/** A section's questions and passages, or all of those of a quiz that has no sections. */
export interface Part {
  index: number;
  section: Cover['sections'][number] | undefined;
  entries: StudentQuestion[];
  /** Without the passages. */
  asked: StudentQuestion[];
  /** How many of its answers can count. */
  wanted: number;
}

export interface Outline {
  parts: Part[];
  isLong: boolean;
}

export function outlineOf(sections: Cover['sections'], questions: StudentQuestion[]): Outline {
  const parts = (sections.length > 0 ? sections : [undefined]).map((section, index) => {
    const entries = questions.filter((question) => (question.section ?? 0) === index);
    const asked = entries.filter(({ number }) => number);
    const wanted = Math.min(asked.length, section?.answerAny ?? Infinity);
    return { index, section, entries, asked, wanted };
  });
  return { parts, isLong: sections.length > 0 || questions.length > MOST_IN_A_ROW };
}

export function hasChoice({ asked, wanted }: Part): boolean {
  return wanted < asked.length;
}
