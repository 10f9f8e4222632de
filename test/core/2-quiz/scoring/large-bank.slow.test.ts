import { expect, test } from 'vitest';
import { capital } from '../../../support/quizzes.ts';
import { quizFrom } from '../../../support/schemes.ts';
import { lint } from '../../../support/variants.ts';

const KINDS = { single: capital };

test('a bank of 5,000 lints clean, and one more is refused', async () => {
  const bank = Array.from({ length: 5000 }, (_, index) => `single-${index}`);
  const outline = { total: 300, questions: [{ pick: 300, from: bank, score: 1 }] };
  const files = quizFrom(outline, KINDS);
  expect(await lint(files, 1000)).toEqual([]);
  outline.questions.push({ pick: 1, from: ['single-5000'], score: 0 });
  const [problem] = await lint(quizFrom(outline, KINDS));
  expect(problem.message).toBe('The quiz has 5001 questions, and may have 5000.');
});
