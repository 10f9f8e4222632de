import { expect, test } from 'vitest';
import { formOf } from '../../../src/api/canvas/quizzes/question-forms.ts';
import { shownWith } from '../../core/2-quiz/blanks/marked.ts';

test("Canvas's form shows a unit and an option's maths, and takes several ticks", () => {
  const { view, share } = shownWith({
    A: { correct: '5', unit: 'kg' },
    B: { correct: ['a', '·x^2·'], options: ['a', '·x^2·', '<b>'], ticks: true },
  });
  const form = formOf(view);
  expect(form.fields.question_text).toContain('[A] kg [B]');
  expect(form.fields.answers).toMatchObject([
    { html: 'a' },
    { html: expect.stringContaining('<msup>') },
    { html: '&lt;b&gt;' },
  ]);
  expect(share(form.convert({ A: 5, B: 'a\n2' }, undefined))).toBe(1);
});
