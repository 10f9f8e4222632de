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
