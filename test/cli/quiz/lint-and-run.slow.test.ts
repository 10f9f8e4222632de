import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { jsonSchemaOf } from '#quiz/quizzes/json-schemas.ts';
import { readQuizFolder } from '../../../src/cli/quiz-folder.ts';
import { folderWith, runCommand } from '../../support/command.ts';
import {
  capital,
  choices,
  inFolder,
  ONE_QUESTION,
  quizOf,
  SIX_TYPES,
  sizes,
} from '../../support/quizzes.ts';

const quiz = async (command: string, files, ...flags: string[]) =>
  runCommand(['quiz', command, '-d', await folderWith(files), ...flags]);

describe('quiz lint', () => {
  test("passes the demo's quiz", async () => {
    expect(await runCommand(['quiz', 'lint', '-d', 'examples/demo-quiz'])).toEqual({
      code: 0,
      stdout: '0 errors, 0 warnings in 1,000 variants of each of en, es.\n',
      stderr: '',
    });
  });

  test('exits 0 on a warning, which has its place and a remedy', async () => {
    const { code, stdout } = await quiz(
      'lint',
      quizOf({ q: { ...capital, shufle: 'no\x1b[2J' } }),
      '--seeds',
      '5',
    );
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /q\.yml:10:1: warning: The key "shufle" is unknown.*\n {2}Did you mean "shuffle"\?\n0 errors, 1 warning in 5 variants/,
    );
  });

  test('exits 1 on an error, and prints JSON on request', async () => {
    const { code, stdout } = await quiz(
      'lint',
      quizOf({ q: { ...capital, script: 'import nothing' } }),
      '--json',
    );
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      { ok: false, problems: [{ file: 'q.py', line: 1, column: 1, seed: 1 }] },
    ]);
  });

  test('needs no Python for a quiz without scripts, and names a missing folder', async () => {
    const settings = { GRADELINE_PYTHON: 'no-such-python' };
    expect(
      (await runCommand(['quiz', 'lint', '-d', await folderWith(ONE_QUESTION)], settings)).code,
    ).toBe(0);
    expect((await runCommand(['quiz', 'lint', '-d', 'nowhere'])).stderr).toBe(
      'gradeline: There is no folder or zip nowhere.\n',
    );
  });
});

describe('quiz run', () => {
  test("prints the toolkit's shape, with defaults and shuffled lists", async () => {
    const { stdout } = await quiz('run', SIX_TYPES, '-s', '1234567');
    const run = JSON.parse(stdout);
    expect(Object.keys(run)).toEqual([
      'title',
      'statement',
      'shuffle',
      'seed',
      'time-generation',
      'questions',
    ]);
    const [, , sum, order, match] = run.questions;
    expect(sum).toMatchObject({ title: 'sum', file: 'sum', score: 20, points: 0, answer: {} });
    // Python's own `random.seed(1234567)` gives 65 and then 40.
    expect(sum.question).toMatchObject({
      context: '65 + 40 = TOTAL',
      hide_score: false,
      partial_answer: false,
      items: { TOTAL: { correct: '105', maxlength: 100, ignorecase: true, trim: true } },
    });
    expect(order.question.items).toEqual(sizes.items);
    expect(order.question.items_rand).not.toEqual(sizes.items);
    expect(match.question.right_rand.toSorted()).toEqual(match.question.right.toSorted());
    expect(match.question.left_rand.toSorted()).toEqual(match.question.left.toSorted());
  });

  test('prints the same as YAML, in the chosen language', async () => {
    const files = {
      ...inFolder('en', ONE_QUESTION),
      ...inFolder('ca', quizOf({ q: { ...sizes, items: ['no', '007'] } })),
    };
    const printed = async (format: string) =>
      (await quiz('run', files, '-s', '7', '-l', 'ca', '-f', format)).stdout;
    const json = JSON.parse(await printed('json'));
    expect(json.questions[0].question.items).toEqual(['no', '007']);
    expect(parse(await printed('yaml'), { version: '1.1' })).toEqual({
      ...json,
      'time-generation': expect.any(String),
    });
  });

  test('says that a question was drawn again, and where a script failed', async () => {
    const q = {
      ...capital,
      choices: choices('*$a', '0'),
      script: 'a = seed - 1\nb = 1 / (seed - 2)',
    };
    expect(await quiz('run', quizOf({ q }), '-s', '1')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('drawn again'),
    });
    expect(await quiz('run', quizOf({ q }), '-s', '2')).toEqual({
      code: 1,
      stdout: '',
      stderr: 'gradeline: q.py, line 2: ZeroDivisionError: division by zero (seed 2)\n',
    });
  });
});

describe('the JSON Schemas', () => {
  const shipped = (name: string) =>
    JSON.parse(readFileSync(join('schemas', `${name}.schema.json`), 'utf8'));
  const accepts = (name: string, data: unknown) =>
    new Ajv({ strict: false }).validate(shipped(name), data);

  test.for(['quiz', 'question'] as const)('%s is what "npm run schemas" makes', (name) => {
    expect(shipped(name)).toEqual(jsonSchemaOf(name));
  });

  test("accept the demo's files, and values as an editor types them", async () => {
    for (const [path, content] of await readQuizFolder('examples/demo-quiz')) {
      if (!path.endsWith('.yml')) continue;
      expect(
        accepts(path.endsWith('/quiz.yml') ? 'quiz' : 'question', parse(String(content))),
        path,
      ).toBe(true);
    }
    expect(accepts('question', { ...sizes, text: 1, items: [1, true], shuffle: 'no' })).toBe(true);
  });

  test.for([{ shufle: true }, { items: 'a' }, { type: 'Order' }, { shuffle: 'maybe' }])(
    'refuse %j',
    (change) => {
      expect(accepts('question', { ...sizes, text: 'T', ...change })).toBe(false);
    },
  );
});
