import type { Points } from '#quiz/format/points.ts';
import { isSameButForTypos } from '#quiz/questions/spelling.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { itemsOnOffer, type Rubric, wordingIn, worthOf } from '#quiz/scoring/rubric.ts';
import { substitute, type Variables } from '#quiz/scripts/variables.ts';

/** An item in one student's language, with their values and at their question's worth. */
export interface ShownItem {
  id: number;
  title: string;
  points: Points;
  isTicked: boolean;
  isRemoved: boolean;
}

export interface ShownRubric {
  /** All that a marker may tick. */
  items: ShownItem[];
  /** What the student is shown of them. */
  reviewed: ShownItem[];
}

interface Asked {
  question: Question;
  grade: QuestionGrade;
  variables: Variables;
  language: string | null;
}

export function showRubric(
  rubric: Rubric,
  { question, grade, variables, language }: Asked,
): ShownRubric {
  const items = itemsOnOffer(rubric, grade.ticks).map((item) => ({
    id: item.id,
    title: substitute(wordingIn(item.titles, language), variables),
    points: Math.round(worthOf(item, grade.possible)),
    isTicked: grade.ticks?.includes(item.id) ?? false,
    isRemoved: item.isRemoved ?? false,
  }));
  if (!grade.ticks) return { items, reviewed: [] };
  // The other items of a rewritten question could give away what a later class is asked.
  const isSame = isSameButForTypos(question.definition.text, wordingIn(rubric.texts, language));
  return { items, reviewed: items.filter(({ isTicked }) => isTicked || isSame) };
}
