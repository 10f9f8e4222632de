import { z } from 'zod';
import { commonFields, mapping, text } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { type InstanceOf, readShape } from '../questions/contract.ts';
import type { QuestionType } from '../questions/question-type.ts';
import { judged } from '../questions/rekeying.ts';
import { substitute, substitutePlain, type Variables } from '../scripts/variables.ts';

export const OpenQuestion = mapping({
  type: z.literal('OpenQuestion'),
  ...commonFields,
  placeholder: text.default(''),
});
export type OpenQuestion = z.infer<typeof OpenQuestion>;

export interface OpenQuestionView {
  type: 'OpenQuestion';
  text: string;
  placeholder: string;
}

const Essay = z.string().max(QUIZ_LIMITS.essayLength);

function read(input: unknown): string {
  return readShape(Essay, input, `text of at most ${QUIZ_LIMITS.essayLength} characters`);
}

export const openQuestion = {
  schema: OpenQuestion,
  markedBy: 'teacher',
  instantiate,
  rekey: (_, corrected) => (layout, answer) => judged(corrected.show(layout), answer),
  spellOut: (_, answer) => answer,
  sampleAnswer: () => 'This is a sample answer, for you to mark.',
  async ask({ placeholder }, asker, earlier) {
    if (placeholder) asker.note(placeholder);
    return (
      (await asker.type('Your answer', typeof earlier === 'string' ? earlier : undefined)) ||
      undefined
    );
  },
} satisfies QuestionType<OpenQuestion, OpenQuestionView>;

function instantiate(
  question: OpenQuestion,
  variables: Variables,
): InstanceOf<OpenQuestion, OpenQuestionView> {
  const filled = {
    text: substitute(question.text, variables),
    placeholder: substitutePlain(question.placeholder, variables),
  };

  return {
    definition: { ...question, ...filled },
    findings: [],
    arrange: () => [],
    show: () => ({
      view: { type: 'OpenQuestion', ...filled },
      key: null,
      read,
      judge: (answer) => ({ kind: read(answer).trim() === '' ? 'unanswered' : 'pending' }),
    }),
  };
}
