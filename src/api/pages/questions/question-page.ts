import type { VNode } from 'preact';
import type { Reviewed } from '#operations/reviews/review.ts';
import type { QuestionForm } from '../editor-setup.ts';
import type { Words } from '../words/index.ts';

/** How one type of question is drawn. `index.ts` lists them, and `*.browser.ts` brings the controls to life. */
export interface QuestionPage<Shown> {
  /** Its empty controls. */
  Controls(props: { question: Shown & { id: string }; words: Words }): VNode | null;
  /** The student's answer beside the right one. */
  Review(props: { view: Shown; reviewed: Reviewed; words: Words }): VNode | null;
  /** How the editor offers it. */
  form: QuestionForm;
}

export type ControlsProps<Shown> = Parameters<QuestionPage<Shown>['Controls']>[0];
export type ReviewProps<Shown> = Parameters<QuestionPage<Shown>['Review']>[0];
