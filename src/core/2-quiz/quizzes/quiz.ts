import { z } from 'zod';
import { filledText, text, wholeNumber } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { type Points, shareOf, toPoints } from '../format/points.ts';
import type { Shuffle } from '../questions/shuffle.ts';
import { asks, Definition, typeOf } from '../types/index.ts';
import { quizFields, score, Section } from './outline.ts';

export const Question = z.object({
  /** The place in `quiz.yml`, from 1; in an exam, a number that the file keeps in every version. */
  id: z.int(),
  title: text.default(''),
  file: filledText,
  score,
  /** The points that an answer loses if it earns nothing, not yet rounded. */
  penalty: z.coerce.number().min(0).optional(),
  subject: text.optional(),
  /** An index of the quiz's sections. */
  section: wholeNumber(0, QUIZ_LIMITS.sections).optional(),
  /** Of the questions with this pool's `id`, an attempt gets `pick`. */
  pool: z.object({ id: z.int(), pick: z.int() }).optional(),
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
  ...quizFields,
  /** Null when the quiz does not stand in a language's folder. */
  language: z.string().nullable(),
  /** A digest of the questions. It keys the shuffles, so that guessing a seed does not undo them. */
  fingerprint: z.string(),
  sections: z.array(Section).default([]),
  /** With all those of its pools. */
  questions: z.array(Question),
  figures: z.array(Figure),
});
export type Quiz = z.infer<typeof Quiz>;

/** Without its passages. */
export function questionsOf({ questions }: Pick<Quiz, 'questions'>): Question[] {
  return questions.filter(({ definition }) => asks(definition));
}

const indexes = new WeakMap<Quiz, Map<number, Question>>();

export function findQuestion(quiz: Quiz, id: number): Question | undefined {
  const byId = indexes.get(quiz) ?? new Map(quiz.questions.map((each) => [each.id, each]));
  indexes.set(quiz, byId);
  return byId.get(id);
}

/** Those that one attempt gets, in the quiz's order. `order` says which of a pool come first. */
export function pickQuestions(
  { questions }: Pick<Quiz, 'questions'>,
  order: Shuffle = (all) => [...all],
): Question[] {
  const pools = new Map<number, Question[]>();
  for (const question of questions) {
    if (question.pool)
      pools
        .set(question.pool.id, pools.get(question.pool.id) ?? [])
        .get(question.pool.id)
        ?.push(question);
  }
  const picked = new Set(
    [...pools.values()].flatMap((pool) => order(pool).slice(0, pool[0]?.pool?.pick)),
  );
  return questions.filter((question) => !question.pool || picked.has(question));
}

/** How many questions an attempt has. */
export function countQuestions(quiz: Quiz): number {
  return questionsOf({ questions: pickQuestions(quiz) }).length;
}

/** The most that an answer to the question can cost, and whether a wrong one may cost less. */
export function riskOf({ definition, score, penalty = 0 }: Question): {
  points: Points;
  varies: boolean;
} {
  const byWeights = shareOf(score, -(typeOf(definition).lowestShare?.(definition) ?? 0), 1);
  return { points: Math.max(toPoints(penalty), byWeights), varies: byWeights > 0 };
}
