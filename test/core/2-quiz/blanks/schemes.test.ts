import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { quizOf } from '../../../support/quizzes.ts';
import { ask, lint, load } from '../../../support/variants.ts';
import { holding, shareOf, shownWith } from './marked.ts';

const half = (answer: string, more = {}) => ({ answer, weight: '50%', ...more });
const lengths = { correct: '1.5', units: { m: '1', cm: '100' } };
const ticks = { options: ['a', 'b', 'c', 'd'], ticks: true };

test.for([
  [{ correct: ['grey', 'gray'] }, { Gray: 1, grey: 1, green: 0 }],
  [{ correct: [half('9.8', { tolerance: '0.5' }), '9.81'] }, { 9.81: 1, 10: 0.5, 11: 0 }],
  [{ correct: [half('9.8', { tolerance: '0.5' }), '9.81'], match: 'first' }, { 9.81: 0.5 }],
  [
    { correct: ['5', 'five'], tolerance: '1' },
    { 6: 1, five: 1, 7: 0 },
  ],
  [
    { correct: '1.4 to 1.6', compare: 'number' },
    { 1.4: 1, '1.60': 1, 1.601: 0, 1.39: 0 },
  ],
  [
    { correct: '-2..-1', compare: 'number' },
    { '-1.5': 1, 1.5: 0 },
  ],
  [{ correct: '1..5' }, { '1..5': 1, 3: 0 }],
  [
    { correct: ['4', half('*')], compare: 'number' },
    { 4: 1, 5: 0.5, four: 0 },
  ],
  [
    { correct: '-100', tolerance: 'factor 1.25' },
    { '-80': 1, '-125': 1, '-79': 0, 100: 0 },
  ],
  [
    { correct: '0.012345', tolerance: '3 digits' },
    { 0.01225: 1, 0.01235: 0, 0.0122: 0 },
  ],
  [
    { correct: '1299', tolerance: '3 leading digits' },
    { 1290: 1, 1300: 0 },
  ],
  [
    { correct: '3.14159', tolerance: '2 decimals' },
    { 3.14: 1, 3.145: 0 },
  ],
  [
    { correct: 'necessary', tolerance: '2 typos' },
    { Neccesary: 1, nesesery: 0 },
  ],
  [
    { correct: '2.5', decimal_comma: true },
    { '2,5': 1, 2.5: 1 },
  ],
  [
    { correct: '*photo*is', compare: 'pattern' },
    { 'By Photosynthesis': 1, photo: 0 },
  ],
  [
    { correct: 'a\\*b*', compare: 'pattern' },
    { 'a*bc': 1, axb: 0 },
  ],
  [
    { correct: 'ab*ba', compare: 'pattern' },
    { abba: 1, aba: 0 },
  ],
  [
    { correct: '*', compare: 'pattern' },
    { x: 1, ' ': 'unanswered' },
  ],
  [
    { correct: '2(x+1)', compare: 'expression' },
    { '2x + 2': 1, '2x+1': 0, '((': 0 },
  ],
  [
    { correct: '9.8', unit: 'm/s²' },
    { '9.80': 1, '9.8 m/s^2': 1, '9.8m/s2': 1, '9.8 m': 0 },
  ],
  [
    { correct: '35', unit: '%', maxlength: 2 },
    { '35 %': 1, 0.35: 0 },
  ],
  [{ correct: '500', unit: '₹' }, { '₹ 500': 1 }],
  [lengths, { '150 cm': 1, '1.5m': 1, 1.5: 1, '1.5 cm': 0, '1.5 kg': 0, 150: 0 }],
  [
    { ...lengths, unit_penalty: '25%' },
    { '150cm': 1, 1.5: 0.75, '1.5 cm': 0.75, '1.5 kg': 0.75 },
  ],
  [{ ...lengths, correct: [half('2')], unit_penalty: '25%' }, { 2: 0.375 }],
  [
    { ...lengths, correct: [half('2')], unit_penalty: '25%', unit_penalty_of: 'blank' },
    { 2: 0.25 },
  ],
  [
    { options: ['a', 'b', 'c'], correct: ['a', { answer: 'b', weight: '-1/4' }] },
    { a: 1, b: -0.25, c: 0 },
  ],
  [
    { ...ticks, correct: ['a', 'b'] },
    { 'b\na': 1, a: 0, 'a\nb\nc': 0 },
  ],
  [
    { ...ticks, correct: [half('a'), half('b'), { answer: 'c', weight: -1 }] },
    { a: 0.5, 'a\nb\nd': 1, 'a\nc': 0 },
  ],
] as const)('%j gives %j', ([blank, shares]) => {
  const { share, instance } = shownWith({ X: blank });
  const given = Object.keys(shares).map((typed) => [typed, share({ X: typed })]);
  expect(Object.fromEntries(given)).toEqual(shares);
  expect(instance.findings).toEqual([]);
});

test('with partial credit, a wrong tick cancels a right one', () => {
  const blank = { ...ticks, correct: ['a', 'b'] };
  expect(shareOf(blank, 'a\nb\nc', { partial_answer: true })).toBe(0.5);
  expect(() => shareOf(blank, 'a\na')).toThrow('twice');
});

test('blanks count by their weights, with no floor between them', () => {
  const menu = { options: ['y', 'n'], correct: ['y', { answer: 'n', weight: -1 }], weight: 3 };
  const { share, lowest } = shownWith({ A: menu, B: { correct: 'b' } });
  expect([share({ A: 'y' }), share({ B: 'b' }), share({ A: 'n', B: 'b' })]).toEqual([
    0.75, 0.25, -0.5,
  ]);
  expect(lowest).toBe(-0.75);
});

test('a value is never syntax', () => {
  expect(shareOf({ correct: '$x^2 y', compare: 'expression' }, '9y', holding('-3', 'exact'))).toBe(
    1,
  );
  expect(shareOf({ correct: '$x*', compare: 'pattern' }, 'a+b', holding('a*b', 'other'))).toBe(0);
  expect(
    shareOf({ correct: '$x', compare: 'expression' }, 'x²/3', holding('x**2/3', 'other')),
  ).toBe(1);
});

test('a pattern agrees with a regular expression, and needs no backtracking', () => {
  const of = (...units: string[]) =>
    fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 7 });
  fc.assert(
    fc.property(of('a', 'b', '*'), of('a', 'b'), (correct, typed) => {
      const expected = new RegExp(`^${correct.replaceAll('*', '.*')}$`).test(typed);
      expect(shareOf({ correct, compare: 'pattern' }, typed)).toBe(Number(expected));
    }),
    { seed: 14, numRuns: 500 },
  );
  const correct = `${'*a'.repeat(400)}*b`;
  expect(shareOf({ correct, compare: 'pattern', maxlength: 1000 }, 'a'.repeat(1000))).toBe(0);
});

test('the view says what is expected only if the author or the script does', async () => {
  const items = {
    A: { correct: '2.5' },
    B: { correct: '$x' },
    C: { correct: ['$x', 'none'] },
    D: lengths,
  };
  const { view } = await ask({ type: 'FillIn', context: 'A B C D', items, script: 'x = 31' });
  expect(view.blanks.map(({ expects }) => expects)).toEqual([
    undefined,
    'number',
    undefined,
    'quantity',
  ]);
  expect(JSON.stringify(view)).not.toMatch(/2\.5|31|none|cm/);
});

describe('lint', () => {
  const quizWith = (X: object) => quizOf({ q: { type: 'FillIn', context: 'X', items: { X } } });

  test.for([
    [{ correct: '007' }, 'warning text_or_number'],
    [{ correct: '1.10' }, 'warning text_or_number'],
    [{ correct: '1.4 to 1.6' }, 'warning text_or_number'],
    [{ correct: '1.10', compare: 'text' }, ''],
    [{ correct: '1 to 2', unit: 'm' }, ''],
    [{ correct: 'a*', compare: 'pattern' }, ''],
    [{ ...lengths, unit_penalty: '1/2' }, ''],
    [{ correct: '2 to 1', compare: 'number' }, 'error bad_key'],
    [{ correct: '2(x', compare: 'expression' }, 'error bad_key'],
    [{ correct: 'x', compare: 'expression', tolerance: '1%' }, 'error bad_tolerance'],
    [{ correct: '1', units: { cm: '100' } }, 'error bad_units'],
    [{ correct: ['a', 'z'], options: ['a', 'b'] }, 'error key_not_in_options'],
    [{ correct: [{ answer: 'a', wieght: '50%' }] }, 'warning unknown_key'],
    [{ correct: 'a', weight: 0 }, 'error bad_value'],
    [{ correct: [half('a')] }, 'warning key_not_full_marks'],
    [{ correct: '1', unit_penalty: '10%' }, 'warning no_effect'],
  ] as const)('of %j finds %j', async ([blank, expected]) => {
    const problems = await lint(quizWith(blank), 1);
    expect(problems.map(({ severity, code }) => `${severity} ${code}`).join()).toBe(expected);
  });

  test('a blank that uses no new key is stored as it always was', () => {
    expect(JSON.stringify(load(quizWith({ correct: 'a' })).questions[0].definition.items.X)).toBe(
      '{"correct":"a","maxlength":100,"placeholder":"","ignorecase":true,"trim":true,"partial_answer":false}',
    );
  });
});
