import type { VNode } from 'preact';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import type { OpenQuestionView } from '#quiz/types/open-question.ts';
import type { ControlsProps, QuestionPage, ReviewProps } from './question-page.ts';

export const openQuestionPage: QuestionPage<OpenQuestionView> = { Controls, Review };

function Controls({ question, words }: ControlsProps<OpenQuestionView>): VNode {
  return (
    <textarea
      rows={8}
      maxlength={QUIZ_LIMITS.essayLength}
      placeholder={question.placeholder}
      aria-label={words.yourAnswer}
      autocomplete="off"
    />
  );
}

function Review({ reviewed: { answer }, words }: ReviewProps<OpenQuestionView>): VNode {
  return (
    <p class="essay verbatim">
      {typeof answer === 'string' ? answer : <span class="quiet">{words.review.noAnswer}</span>}
    </p>
  );
}
