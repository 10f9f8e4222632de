import { describe, expect, test } from 'vitest';
import { Tracer } from '#quiz/leaks/tracer.ts';
import { markEdition } from '#quiz/scripts/variables.ts';
import {
  capital,
  essay,
  evens,
  quizOf,
  sizes,
  sounds,
  type Written,
} from '../../../support/quizzes.ts';
import { load } from '../../../support/variants.ts';

type Values = Record<string, number | string>;

/** Attempt n + 1 was shown every question with the nth values. */
function trace(questions: Record<string, Written>, shown: Values[], text: string) {
  const scripted = Object.entries(questions).map(([file, written]) => [
    file,
    { score: 1, ...written, script: JSON.stringify(written).includes('$') ? 'pass' : undefined },
  ]);
  const quiz = load(quizOf(Object.fromEntries(scripted), { total: scripted.length }));
  const tracer = new Tracer(text);
  for (const question of quiz.questions) tracer.consider(question, null);
  for (const [index, values] of shown.entries()) {
    const entries = Object.entries(values).map(([name, value]) => [
      name,
      { text: String(value), kind: typeof value === 'number' ? 'float' : 'other' },
    ]);
    const variables = markEdition(Object.fromEntries(entries));
    for (const { id } of quiz.questions) tracer.show(index + 1, { id, variables });
  }
  return tracer.conclude();
}

const blank = (text: string) => ({
  type: 'FillIn',
  text,
  context: 'ANSWER',
  items: { ANSWER: { correct: '$key' } },
});

describe('a question with a mass and a speed', () => {
  const questions = {
    energy: blank(
      'A **trolley** of ·m = $m\\,\\text{kg}· rolls at ·v = $v· m/s. What is its kinetic energy?',
    ),
    sum: blank('What is ·$m + $v·?'),
    capital: { ...capital, text: 'Which city is the capital of Peru?' },
  };
  const shown = [
    [12, 3.5],
    [112, 3.5],
    [12, 35],
    [3.5, 12],
    [-12, 3.5],
    [1200, 1.2],
    [12, 3],
    [1.2, 7],
  ].map(([m, v]) => ({ m, v, key: 77 }));

  test.for<[string, string, number[]]>([
    [
      'as it was shown',
      'A trolley of m = 12 kg rolls at v = 3.5 m/s. What is its kinetic energy?',
      [1],
    ],
    ['with its markup', 'A **trolley** of $m = 12\\,\\text{kg}$ rolls at $v = 3.5$ m/s.', [1]],
    ['in another case and spacing', 'a TROLLEY of m=12kg\n rolls at v=3.50m/s', [1]],
    ['with a decimal comma', 'trolley of m = 12 kg rolls at v = 3,5', [1]],
    [
      'retold in a chat',
      'guys help!! Q3. trolley 12 kg going at 3.5 m/s, kinetic energy?? thx',
      [1],
    ],
    [
      'copied from typeset maths',
      'A trolley of 𝑚\n=\n12\nkg m=12kg rolls at 𝑣\n=\n3.5\nv=3.5 m/s.',
      [1],
    ],
    ['in other digits', 'A trolley of m = ١٢ kg rolls at v = ٣٫٥ m/s', [1]],
    ['with 112 and not 12', 'A trolley of m = 112 kg rolls at v = 3.5 m/s', [2]],
    ['with its values exchanged', 'A trolley of m = 3.5 kg rolls at v = 12 m/s', [4]],
    ['with a negative value', 'A trolley of m = −12 kg rolls at v = 3.5 m/s', [5]],
    ['with thousands marked', 'A trolley of m = 1,200 kg rolls at v = 1,2 m/s', [6]],
    ['only in part', 'A trolley of m = 12 kg rolls', [1, 3, 7]],
    ['without its values', 'What is its kinetic energy?', [1, 2, 3, 4, 5, 6, 7, 8]],
    ['with a value that nobody had', 'A trolley of m = 12 kg rolls at v = 9', []],
    ['with part of a value', 'A trolley of m = 11 kg rolls at v = 3.5 m/s', []],
    ['with values that nobody had together', 'A trolley of m = 112 kg rolls at v = 35 m/s', []],
  ])('is traced %s', ([, text, attemptIds]) => {
    expect(trace(questions, shown, text)).toMatchObject({
      questions: [{ file: 'energy' }],
      attemptIds,
    });
  });

  test('names the values that it read, also when nobody had them', () => {
    expect(
      trace(questions, shown, 'trolley of m = 12 kg rolls at v = 9,5').questions[0].values,
    ).toEqual([
      { name: 'm', value: '12' },
      { name: 'v', value: '9.5' },
    ]);
  });

  test('is told from a bare sum with the same values', () => {
    expect(trace(questions, shown, '12+35')).toMatchObject({
      questions: [{ file: 'sum' }],
      attemptIds: [3],
    });
  });

  test('two questions in one text narrow each other down', () => {
    const { questions: found, attemptIds } = trace(
      questions,
      shown,
      '1. A trolley of m = 12 kg rolls at some speed\n2. what is 12 + 3.5',
    );
    expect([found.map(({ file }) => file).sort(), attemptIds]).toEqual([['energy', 'sum'], [1]]);
  });

  test.for(['What is the capital of France?', 'See you at 12 in room 35', '77', '???'])(
    '%s is no question of the exam',
    (text) => {
      expect(trace(questions, shown, text)).toEqual({ questions: [], attemptIds: [] });
    },
  );
});

test('choices tell attempts apart in any order, but their numbering does not', () => {
  const choices = [{ text: '$x', correct: '$flag' }, { text: '$y' }, { text: '$z' }];
  const prime = { type: 'MultipleChoice', text: 'Which of these numbers is prime?', choices };
  const shown = [
    { x: 7, y: 9, z: 15 },
    { x: 7, y: 9, z: 21 },
    { x: 2, y: 1, z: 3 },
  ];
  const leak = 'which of these numbers is prime\n1) 21\n2) 7\n3) 9';
  expect(trace({ prime }, shown, leak).attemptIds).toEqual([2]);
  expect(trace({ prime }, shown, 'which of these numbers is prime? 21').attemptIds).toEqual([
    1, 2, 3,
  ]);
});

test.for<[string, Values[], string]>([
  [
    'Find the length of ·($x,$y)·.',
    [
      { x: 3, y: 5 },
      { x: 3.5, y: 1 },
    ],
    'find the length of (3,5)',
  ],
  [
    'Solve ·x^2 - $x x = \\frac{$y}{2}·.',
    [
      { x: 3, y: 5 },
      { x: 5, y: 3 },
    ],
    'solve x² -3x = 5/2',
  ],
  ['A charge of $x C moves.', [{ x: 4.2e-7 }, { x: 4.2e-8 }], 'a charge of 4,2e-07 C moves'],
  [
    'Sort the list $x by hand.',
    [{ x: '[4, 8, 1]' }, { x: '[8, 4, 1]' }],
    'sort the list 4,8,1 by hand',
  ],
  [
    'Conjuga el verbo «$x» en pretérito.',
    [{ x: 'reír' }, { x: 'oír' }],
    'conjuga el verbo reir en preterito',
  ],
  ['$x', [{ x: 'Who wrote the Iliad?' }, { x: 'Who wrote the Aeneid?' }], 'who wrote the iliad'],
  ['小明有$x个苹果', [{ x: 12 }, { x: 112 }], '有12个苹果'],
  ['Compute ·8 $x 2· now.', [{ x: '+' }, { x: '\\times' }], 'compute 8+2 now'],
])('traces %s', ([text, shown, leak]) => {
  expect(trace({ q: blank(text) }, shown, leak).attemptIds).toEqual([1]);
});

test('reads questions of every type, and those without a script', () => {
  const items = {
    A: { correct: '$key', tolerance: '$slack' },
    B: { correct: '$key', options: ['$key', '$other'] },
    C: { correct: '$key', compare: 'expression' },
  };
  const questions = {
    capital,
    evens,
    sizes,
    sounds,
    essay,
    blanks: { type: 'FillIn', context: 'A B C', items },
  };
  const found = trace(questions, [{}], 'The sizes question. Smallest first: whale, ant, cow, cat');
  expect(found).toMatchObject({ questions: [{ file: 'sizes', values: [] }], attemptIds: [1] });
});
