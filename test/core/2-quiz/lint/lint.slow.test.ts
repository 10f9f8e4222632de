import { describe, expect, test } from 'vitest';
import { lintQuiz } from '#quiz/lint/lint.ts';
import {
  capital,
  choices,
  inFolder,
  quizOf,
  SIX_TYPES,
  sizes,
  sounds,
  sum,
} from '../../../support/quizzes.ts';
import { asFiles, lint, lintBriefly } from '../../../support/variants.ts';

const blank = (item: object, rest = {}) => ({
  type: 'FillIn',
  context: 'X',
  items: { X: item },
  ...rest,
});
const open = (text: string, script?: string) => ({ type: 'OpenQuestion', text, script });

test('a sound quiz has no problems', async () => {
  expect(await lint(SIX_TYPES)).toEqual([]);
});

describe('each fault is reported once, with a seed that shows it', () => {
  test.for([
    ['error not_one_right_choice', 1, { ...capital, choices: choices('*a', '*b') }],
    [
      'error not_one_right_choice',
      9,
      { ...capital, choices: [{ text: 'a', correct: '$x' }], script: 'x = seed != 9' },
    ],
    ['error duplicate_choice', 1, { ...capital, choices: choices('*a', 'a') }],
    [
      'error not_a_boolean',
      1,
      { ...capital, choices: [{ text: 'a', correct: '$x' }], script: 'x = 1' },
    ],
    ['error uneven_columns', 1, { ...sounds, right: ['bark'] }],
    [
      'error key_not_in_options',
      3,
      blank({ correct: '$x', options: ['1', '2'] }, { script: 'x = seed' }),
    ],
    ['error bad_tolerance', 1, blank({ correct: 'pi', tolerance: '1%' })],
    ['error script_failed', 17, open('T', 'assert seed != 17')],
    ['warning key_too_long', 10, blank({ correct: '$x', maxlength: 1 }, { script: 'x = seed' })],
    ['warning blank_not_in_context', 1, blank({ correct: 'a' }, { context: 'X1' })],
    ['warning key_not_full_marks', 1, blank({ correct: '' })],
    ['warning unknown_variable', 5, open('$x costs $5', 'if seed != 5: x = 1')],
    ['warning bad_maths', 4, open('·$x·', 'x = "{" if seed == 4 else "a"')],
    ['warning bad_maths', 1, open('·\frac12·')],
    ['warning bad_maths', 1, open('Find ·x^2, please')],
    ['warning bad_maths', 1, open('Find x^2·')],
    [
      'warning not_a_number',
      6,
      blank({ correct: '$x' }, { script: 'x = float("nan" if seed == 6 else "inf")' }),
    ],
    ['warning missing_image', 1, open('![](FIG_DIR/plot.png)')],
    ['warning missing_image', 1, open('![](data:image/svg+xml;base64,$x)', 'x = "PHN2Zy8+"')],
    ['warning shown_solved', 1, { ...sizes, shuffle: false }],
    ['warning shown_solved', 1, { ...sounds, shuffle: false }],
    ['warning unrepeatable_script', 1, open('$x', 'import os\nx = os.urandom(8).hex()')],
    [
      'warning unrepeatable_script',
      31,
      open('$x', 'import time\nx = time.time_ns() * (seed == 31)'),
    ],
  ] as const)('%s %#', async ([kind, seed, q]) => {
    const problems = await lint(quizOf({ q }));
    expect(problems.map((each) => [`${each.severity} ${each.code}`, each.seed])).toEqual([
      [kind, seed],
    ]);
    expect(problems[0].remedy).not.toBe('');
  });
});

test('every fault of one text is listed, and so is a script that no question uses', async () => {
  const files = {
    ...quizOf({ q: open('·\\aa \\no· ·\\nope· ![](a.png) ![](FIG_DIR/b.png)') }),
    'qq.py': '',
  };
  expect((await lint(files)).map(({ code }) => code)).toEqual([
    'bad_maths',
    'bad_maths',
    'missing_image',
    'missing_image',
    'no_effect',
  ]);
});

test('it says how often choices collide', async () => {
  const q = { ...capital, choices: choices('*$a', '$b'), script: 'a, b = seed % 4, 0' };
  expect(await lint(quizOf({ q }), 200)).toMatchObject([
    {
      severity: 'warning',
      seed: 4,
      message: 'Two choices are both "0". (50 of 200 variants, 25%)',
    },
  ]);
});

test('a dollar sign is no concern without a script, nor a dot in code, in Catalan or between spaces', async () => {
  expect(await lint(quizOf({ q: open('$HOME, `·\\bad·`, col·legi · il·lús') }))).toEqual([]);
});

test('languages that ask other questions, or weigh them otherwise, are pointed out', async () => {
  const files = {
    ...inFolder('ca', quizOf({ a: open('A'), b: open('B'), c: open('C'), d: open('D') })),
    ...inFolder('en', quizOf({ a: open('A'), z: open('Z') })),
  };
  expect((await lint(files)).map(({ file, message }) => [file, message])).toEqual([
    ['en/quiz.yml', 'The question "a" is worth 50 here, and 25 in "ca".'],
    ['en/quiz.yml', 'The question "z" is not in "ca".'],
  ]);
});

test('every language is checked, and may share an image', async () => {
  const shows = (name: string) =>
    quizOf({ q: open(`![](FIG_DIR/${name})`) }, { statement: '·\\oops·' });
  const files = {
    ...inFolder('ca', shows('plot.png')),
    ...inFolder('en', shows('plto.png')),
    'plot.png': 'x',
  };
  expect(await lintBriefly(files)).toEqual([
    'warning bad_maths ca/quiz.yml:2:1',
    'warning missing_image en/q.yml:1:1',
    'warning bad_maths en/quiz.yml:2:1',
  ]);
});

test('a script that loops is given up after one seed, and the others are still checked', async () => {
  const files = quizOf({ a: open('T', '\nwhile True: pass'), b: { ...sum, context: '$c TOTAL' } });
  expect(await lintBriefly(files, 1000)).toEqual([
    'error script_failed a.py:2:1',
    'warning unknown_variable b.yml:3:1',
  ]);
});

test('a script that loops from some seed on is given up at that seed', async () => {
  const problems = await lint(quizOf({ q: open('T', 'while seed > 300: pass') }), 1000);
  expect(problems).toMatchObject([{ code: 'script_failed', seed: 301 }]);
});

test('a trace that one plain script leaves for another is reported, by the script that it changes', async () => {
  const files = quizOf({
    a: open('T', 'import json\njson.encoder.ESCAPE_DCT.update(mark=1)'),
    b: open('$x', 'import json\nx = "mark" in json.encoder.ESCAPE_DCT'),
  });
  expect(await lintBriefly(files)).toEqual(['warning unrepeatable_script b.py:1:1']);
});

test('when its time is spent, it says how far it got', async () => {
  const never = () => Promise.reject(new Error('This quiz has no script.'));
  const { problems } = await lintQuiz(asFiles(quizOf({ capital })), {
    runners: [never, never],
    budgetMs: 0,
  });
  expect(problems).toMatchObject([{ severity: 'warning', code: 'slow_scripts' }]);
});
