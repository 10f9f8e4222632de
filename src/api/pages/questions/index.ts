import type { View } from '#quiz/types/index.ts';

import { multipleChoicePage, singleChoicePage } from './choices.tsx';
import { fillInPage } from './fill-in.tsx';

import { matchingPage } from './matching.tsx';
import { openQuestionPage } from './open-question.tsx';
import { orderingPage } from './ordering.tsx';
import type { QuestionPage } from './question-page.ts';
import { textPage } from './text.ts';

const PAGES: Record<View['type'], QuestionPage<View>> = {
  SingleChoice: singleChoicePage,
  MultipleChoice: multipleChoicePage,
  FillIn: fillInPage,
  Ordering: orderingPage,
  Matching: matchingPage,
  OpenQuestion: openQuestionPage,
  Text: textPage,
};

export function pageOfType({ type }: View): QuestionPage<View> {
  return PAGES[type];
}

/** By type. */
export const QUESTION_FORMS = new Map(
  Object.entries(PAGES).map(([type, { form }]) => [type, form]),
);

/** A quiz needs a question, so one that is written from nothing begins with one to overwrite. */
export const FIRST_FILES = {
  'quiz.yml':
    'total: 1\nquestions:\n  - title: The first question\n    file: first\n    score: 1\n',
  'first.yml': singleChoicePage.form.starter,
};
