import { z } from 'zod';
import { filledText, flag, mapping, text, wholeNumber } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { FULL_SCORE } from '../format/points.ts';
import { asks, Definition } from '../types/index.ts';

const entryFields = {
  title: text.default(''),
  file: filledText,
  /** Only a passage goes without. */
  score: wholeNumber(0, FULL_SCORE).optional(),
  subject: text.optional(),
};

const rootFields = {
  title: text.default(''),
  author: text.optional(),
  statement: text.default(''),
  shuffle: flag.default(false),
};

/** The content of `quiz.yml`. */
export const QuizRoot = mapping({
  ...rootFields,
  questions: z.array(mapping(entryFields), { error: 'must be a list' }).max(QUIZ_LIMITS.questions, {
    error: `must have at most ${QUIZ_LIMITS.questions} entries`,
  }),
});
export type QuizRoot = z.infer<typeof QuizRoot>;

export const Question = z.object({
  ...entryFields,
  score: z.number(),
  /** The place in `quiz.yml`, from 1; in an exam, a number that the file keeps in every version. */
  id: z.int(),
  definition: Definition,
  script: z.object({ file: z.string(), source: z.string(), names: z.array(z.string()) }).nullable(),
});
export type Question = z.infer<typeof Question>;

export const Figure = z.object({
  /** What follows `FIG_DIR/` in a text. */
  name: z.string(),
  /** The SHA-256 of the file, in hex. */
  digest: z.string(),
});
export type Figure = z.infer<typeof Figure>;

/** A loaded quiz, in one language. */
export const Quiz = z.object({
  ...rootFields,
  /** Null when the quiz does not stand in a language's folder. */
  language: z.string().nullable(),
  /** A digest of the questions. It keys the shuffles, so that guessing a seed does not undo them. */
  fingerprint: z.string(),
  questions: z.array(Question),
  figures: z.array(Figure),
});
export type Quiz = z.infer<typeof Quiz>;

/** Without its passages. */
export function questionsOf({ questions }: Quiz): Question[] {
  return questions.filter(({ definition }) => asks(definition));
}
