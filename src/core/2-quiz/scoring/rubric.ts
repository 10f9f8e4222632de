import { z } from 'zod';
import { pickTranslation } from '../format/languages.ts';
import type { Points } from '../format/points.ts';
import type { Question } from '../quizzes/quiz.ts';
import type { WrittenItem } from '../types/open-question.ts';
import { type QuestionGrade, withPoints } from './grade.ts';

/** One text in each of a quiz's languages. */
const Wordings = z.array(z.object({ language: z.string().nullable(), text: z.string() }));
export type Wordings = z.infer<typeof Wordings>;

const RubricItem = z.object({
  /** It stays with the item from version to version. */
  id: z.int(),
  titles: Wordings,
  points: z.int(),
  /** The question's scores for which `points` holds as written. For another, it is scaled from the first. */
  outOf: z.array(z.int()),
  /** It is no longer offered, but counts in the marks that have it. */
  isRemoved: z.literal(true).optional(),
});
export type RubricItem = z.infer<typeof RubricItem>;

/** What marks a question's answers, whichever version they were given in. */
export const Rubric = z.object({
  /** Of the question. */
  texts: Wordings,
  /** In the order of the file, and then the removed ones. */
  items: z.array(RubricItem),
});
export type Rubric = z.infer<typeof Rubric>;

/** By question id. */
export type Rubrics = ReadonlyMap<number, Rubric>;

export function writtenRubric({ definition }: Pick<Question, 'definition'>): WrittenItem[] {
  return ('rubric' in definition ? definition.rubric : undefined) ?? [];
}

export function wordingIn(wordings: Wordings, language: string | null): string {
  return pickTranslation(wordings, language).text;
}

/** Those that a mark with these ticks may have. */
export function itemsOnOffer(rubric: Rubric | undefined, ticks: number[] = []): RubricItem[] {
  return rubric?.items.filter(({ id, isRemoved }) => !isRemoved || ticks.includes(id)) ?? [];
}

/** What an item gives a student whose question was worth `possible`, not yet rounded. */
export function worthOf({ points, outOf }: RubricItem, possible: Points): number {
  const [first] = outOf;
  return !first || outOf.includes(possible) ? points : (points * possible) / first;
}

/** The mark is the sum of the ticked items, but no less than 0 and no more than the question is worth. */
export function withTicks(grade: QuestionGrade, { items }: Rubric, ticks: number[]): QuestionGrade {
  const sum = items
    .filter(({ id }) => ticks.includes(id))
    .reduce((total, item) => total + worthOf(item, grade.possible), 0);
  const points = Math.min(grade.possible, Math.max(0, Math.round(sum)));
  return { ...withPoints(grade, points), ticks: ticks.toSorted((a, b) => a - b) };
}

/** Counts the ticks again. Undefined if that changes no mark. */
export function remarked(grades: QuestionGrade[], rubrics: Rubrics): QuestionGrade[] | undefined {
  const after = grades.map((grade) => {
    const rubric = rubrics.get(grade.id);
    return rubric && grade.ticks ? withTicks(grade, rubric, grade.ticks) : grade;
  });
  return after.some(({ points }, index) => points !== grades[index]?.points) ? after : undefined;
}
