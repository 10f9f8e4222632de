import { z } from 'zod';
import { commonFields, decimal, filledText, listOf, mapping, text } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { error, type Finding, quote } from '../format/problem.ts';
import { type InstanceOf, readShape } from '../questions/contract.ts';
import { identity } from '../questions/options.ts';
import type { QuestionType } from '../questions/question-type.ts';
import { judged } from '../questions/rekeying.ts';
import { substitute, substitutePlain, type Variables } from '../scripts/variables.ts';

const WrittenItem = mapping({
  title: filledText,
  points: decimal(-QUIZ_LIMITS.score, QUIZ_LIMITS.score),
});
export type WrittenItem = z.infer<typeof WrittenItem>;

export const OpenQuestion = mapping({
  type: z.literal('OpenQuestion'),
  ...commonFields,
  placeholder: text.default(''),
  /** What a marker ticks. A default would change the fingerprint of every quiz that has none. */
  rubric: listOf(WrittenItem).optional(),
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

  const rubric = question.rubric?.map((item) => ({
    ...item,
    title: substitute(item.title, variables),
  }));

  return {
    definition: { ...question, ...filled, ...(rubric && { rubric }) },
    findings: question.rubric ? checkRubric(question.rubric) : [],
    arrange: () => [],
    show: () => ({
      view: { type: 'OpenQuestion', ...filled },
      key: null,
      read,
      judge: (answer) => ({ kind: read(answer).trim() === '' ? 'unanswered' : 'pending' }),
    }),
  };
}

function checkRubric(rubric: WrittenItem[]): Finding[] {
  const titles = rubric.map(({ title }) => identity(title));
  const findings = rubric.flatMap(({ title }, index) => {
    const path = ['rubric', index, 'title'];
    if (titles.indexOf(identity(title)) < index)
      return error(path, {
        code: 'duplicate_rubric_item',
        message: `The rubric has the item ${quote(title)} twice.`,
        remedy: 'Give each item a title of its own: a later version knows it by that.',
      });
    // A rubric also serves attempts at other versions, which have other figures.
    if (title.includes('FIG_DIR/'))
      return error(path, {
        code: 'figure_in_rubric',
        message: 'The title of a rubric item cannot show a figure.',
        remedy: 'Put the figure in "feedback".',
      });
    return [];
  });
  if (rubric.some(({ points }) => points > 0)) return findings;
  const givesNothing = error(['rubric'], {
    code: 'rubric_gives_nothing',
    message: 'No item of the rubric gives points, and a mark starts from 0.',
    remedy: 'To mark by deductions, add a first item that gives all the points.',
  });
  return [...findings, givesNothing];
}
