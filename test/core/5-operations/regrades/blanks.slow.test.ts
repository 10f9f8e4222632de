import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { quizOf } from '../../../support/quizzes.ts';

const gradeline = useGradeline();

const quizWith = (X: object) =>
  quizOf({
    q: {
      type: 'FillIn',
      context: 'X and Y',
      partial_answer: true,
      items: { X, Y: { correct: 'y' } },
    },
  });

const menu = (...options: string[]) => ({ correct: 'Lima', options: ['Lima', ...options] });
const halfFor = { correct: ['Lima', { answer: 'Cusco', weight: '50%' }] };

// The blank Y is left empty, so X is worth 50.
test.for([
  [
    'an accepted answer',
    { correct: 'grey' },
    { correct: ['grey', 'gray'] },
    'gray',
    '0.00 50.00',
    'Right',
  ],
  ['another key', { correct: '2.4' }, { correct: '2.5' }, '2.50', '0.00 50.00', 'Right'],
  ['a tolerance', { correct: '9.81' }, { tolerance: '1%' }, '9.8', '0.00 50.00', 'Right'],
  ['a unit', { correct: '5' }, { unit: 'kg' }, '5 kg', '0.00 50.00', 'Right'],
  ["a blank's weight", { correct: 'x' }, { weight: 3 }, 'x', '50.00 75.00', 'Right'],
  [
    "an option's weight",
    menu('Cussco'),
    { ...menu('Cusco'), ...halfFor },
    'Cussco',
    '0.00 25.00',
    'Partly right',
  ],
  [
    'another unit',
    { correct: '5', unit: 'm' },
    { correct: '500', unit: 'cm' },
    '5',
    '50.00 50.00',
    'Right',
  ],
] as const)(
  'a regrade for %s reaches the score and the review',
  async ([, seen, change, typed, scores, verdict]) => {
    const exam = await gradeline.exam(quizWith(seen));
    const student = await exam.begin();
    ok(await student.save({ [student.question('q').id]: { X: typed } }));
    await student.finish();
    await exam.addVersion(quizWith({ ...seen, ...change }));
    const [row] = (await exam.regrade()).rows;
    expect(`${row.score_before} ${row.score_after}`).toBe(scores);
    const [, shown] = /class="fared".*?class="tag \w+">([\w ]+)/.exec(
      (await student.review()).text,
    );
    expect(shown.trim()).toBe(verdict);
  },
);
