import type { VNode } from 'preact';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import type { OpenQuestionView } from '#quiz/types/open-question.ts';
import type { QuestionForm } from '../editor-setup.ts';
import { SOLUTION, TEXT } from './form-fields.ts';
import type { ControlsProps, QuestionPage, ReviewProps } from './question-page.ts';

const form: QuestionForm = {
  name: 'An answer that a teacher marks',
  fields: [
    TEXT,
    { kind: 'line', key: 'placeholder', label: 'Prompt in the empty field' },
    {
      kind: 'rows',
      key: 'rubric',
      label: 'Rubric item',
      fresh: { title: '', points: '1' },
      fields: [
        { kind: 'line', key: 'title', label: 'Given for', isNeeded: true },
        { kind: 'line', key: 'points', label: 'Points', isNeeded: true },
      ],
    },
    SOLUTION,
  ],
  starter: 'type: OpenQuestion\ntext: Explain why.\n',
};

export const openQuestionPage: QuestionPage<OpenQuestionView> = { Controls, Review, form };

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
