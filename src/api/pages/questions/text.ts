import type { TextView } from '#quiz/types/text.ts';
import type { QuestionPage } from './question-page.ts';

/** A passage is its text, which the page shows for every type. */
export const textPage: QuestionPage<TextView> = { Controls: () => null, Review: () => null };
