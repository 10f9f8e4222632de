// The schema of `quiz.yml`.

import { z } from 'zod';
import {
  decimal,
  filledText,
  flag,
  listOf,
  mapping,
  parseShare,
  text,
  wholeNumber,
} from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { USUAL_TOTAL } from '../format/points.ts';

export const score = decimal(0, QUIZ_LIMITS.score);

const PENALTY_ERROR = { error: 'must be points such as 1, or a share such as 25% or 1/3' };

/** People write a penalty with its minus too. */
const penalty = z
  .string(PENALTY_ERROR)
  .refine((written) => penaltyOn(1, written) <= QUIZ_LIMITS.score, PENALTY_ERROR)
  .meta({ type: ['string', 'number'] });

/** The points that a penalty takes from a question with this score, not yet rounded. */
export function penaltyOn(score: number, written: string): number {
  return Math.abs(parseShare(written)) * (/[%/]/.test(written) ? score : 1);
}

const Pooled = z.union([filledText, mapping({ file: filledText, title: text.optional() })], {
  error: 'must be the name of a file',
});

const Entry = mapping({
  title: text.default(''),
  file: filledText.optional(),
  pick: wholeNumber(1, QUIZ_LIMITS.questions).optional(),
  from: listOf(Pooled, QUIZ_LIMITS.bank).optional(),
  /** Only a passage goes without. */
  score: score.optional(),
  penalty: penalty.optional(),
  subject: text.optional(),
});
export type Entry = z.infer<typeof Entry>;

export const Section = mapping({
  title: text.default(''),
  statement: text.default(''),
  /** The quiz's own, if it is left out. */
  shuffle: flag.optional(),
  /** Only so many of its answers count. */
  answer_any: wholeNumber(1, QUIZ_LIMITS.questions).optional(),
});
export type Section = z.infer<typeof Section>;

export const quizFields = {
  title: text.default(''),
  author: text.optional(),
  statement: text.default(''),
  shuffle: flag.default(false),
  /** Keeps the titles of the questions from students. */
  hide_titles: flag.optional(),
  total: decimal(0.01, QUIZ_LIMITS.total).default(USUAL_TOTAL),
  min_score: decimal(-QUIZ_LIMITS.total, QUIZ_LIMITS.total).optional(),
};

const Entries = listOf(Entry, QUIZ_LIMITS.bank);

export const Outline = mapping({
  ...quizFields,
  penalty: penalty.optional(),
  questions: Entries.optional(),
  sections: listOf(
    Section.extend({ penalty: penalty.optional(), questions: Entries }),
    QUIZ_LIMITS.sections,
  ).optional(),
});
export type Outline = z.infer<typeof Outline>;
