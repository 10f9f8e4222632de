import { afterAll, expect, inject, test } from 'vitest';
import { InterpreterBusy } from '#quiz/scripts/scripts.ts';
import { markEdition } from '#quiz/scripts/variables.ts';
import { SCRIPT_LIMITS } from '../../../src/workers/python/limits.ts';
import { PythonPool } from '../../../src/workers/python/pool.ts';
import { watchChildren } from '../../support/children.ts';

const limits = { ...SCRIPT_LIMITS, cpuSeconds: 1, wallSeconds: 4 };
const pool = new PythonPool({ executable: inject('python'), limits, size: 2 });
afterAll(() => pool.close());

const script = (source: string, file = 'en/q.py') => ({ file, source, names: ['x'] });
const run = async (source: string, quiz = 'quiz') =>
  (await pool.runnerFor(quiz)([{ script: script(source), seed: 1 }]))[0];
const valueOf = async (source: string, quiz?: string) => (await run(source, quiz)).variables.x.text;

test.for([
  ['an exception', 'def f():\n    return {}["k"]\nf()', /KeyError: 'k'/, 2],
  ['a syntax error', 'x = 1\nx = = 2', /SyntaxError/, 2],
  ['endless recursion', '\ndef f(): f()\nf()', /RecursionError/, 2],
  ['a loop', 'x = 0\nwhile True: x += 1', /more than 1 seconds/, 2],
  [
    'a loop that ignores its interruption',
    'import signal\nsignal.signal(signal.SIGPROF, signal.SIG_IGN)\nwhile True: x = 1',
    /more than 4 seconds/,
    3,
  ],
  ['a loop in a fork', 'import os\nwhile True: pass', /more than 1 seconds/, 2],
  ['a huge variable in a fork', 'import os\nx = "a" * 10**7', /output is larger than 1 MB/, null],
  ['a sleep', 'import time\ntime.sleep(1000)', /more than 4 seconds/, 2],
  ['a memory hog', 'x = []\nwhile True: x.append(bytes(10**8))', /more than 512 MB/, 2],
  ['a flood of prints', '\nwhile True: print("x" * 1000)', /printed more than/, 2],
  ['a huge variable', 'x = "a" * 10**7', /output is larger than 1 MB/, null],
  ['sys.exit', 'import sys\nsys.exit(0)', /called exit/, 2],
  ['os._exit', 'import os\nos._exit(3)', /exit code 3/, null],
  ['a crash', 'import ctypes\nctypes.string_at(0)', /SIGSEGV/, 2],
  ['input', 'x = input()', /EOFError/, 1],
  [
    'writing into the reply pipe',
    'import os\nos.write(4, b"junk\\n")',
    /disturbed|output is larger/,
    null,
  ],
] as const)('%s fails that run alone', async ([, source, message, line]) => {
  const sound = { script: script('x = seed * 2', 'sound.py'), seed: 21 };
  const outcomes = await pool.runnerFor('quiz')([{ script: script(source), seed: 1 }, sound]);
  expect(outcomes).toEqual([
    { ok: false, message: expect.stringMatching(message), line },
    { ok: true, variables: markEdition({ x: { text: '42', kind: 'exact' } }) },
  ]);
});

test.for([
  ['loops', 'while True: pass'],
  ['exhausts memory', 'bytearray(2**30)'],
  ['prints a flood', 'while True: print("x" * 1000)'],
  ['gives a huge value', 'x = "a" * 10**7'],
  ['floods the reply pipe', 'import os; os.write(4, b"junk\\n" * 100)'],
  ['crashes', 'import ctypes; ctypes.string_at(0)'],
  ['ends its process', 'import os; os._exit(0)'],
  ['raises', 'raise ValueError'],
])('a seed for which a script %s fails alone', async ([, statement]) => {
  const sometimes = script(`x = seed\nif seed == 3:\n    ${statement}`);
  const runs = [1, 2, 3, 4, 5].map((seed) => ({ script: sometimes, seed }));
  const outcomes = await pool.runnerFor('quiz')(runs);
  expect(outcomes.map((each) => each.ok && each.variables.x.text)).toEqual([
    '1',
    '2',
    false,
    '4',
    '5',
  ]);
});

test('a run leaves its memory to the next, even if it fails', async () => {
  const greedy = script('def f(): pass\nheld = bytes(300 * 2**20)\nx = 1 / (seed - 1)');
  const outcomes = await pool.runnerFor('quiz')(
    [1, 2, 3].map((seed) => ({ script: greedy, seed })),
  );
  expect(outcomes.map(({ ok }) => ok)).toEqual([false, true, true]);
});

test('a caller that gives up at a limit waits for one limit only', async () => {
  const once = script('while seed == 2: pass');
  const runs = [1, 2, 3].map((seed) => ({ script: once, seed }));
  const outcomes = await pool.runnerFor('quiz')(runs, { givesUp: true });
  expect(outcomes.map(({ ok }) => ok)).toEqual([true, false, false]);
});

test.runIf(process.platform === 'linux')(
  'each quiz in recent use keeps a process of its own',
  async () => {
    await pool.close();
    const children = watchChildren();
    const seen = [];
    for (const quiz of ['a', 'a', 'b', 'a', 'c']) {
      await run('x = 1', quiz);
      seen.push(children());
    }
    const [[a], , [, b], , [, c]] = seen;
    expect(seen).toEqual([[a], [a], [a, b], [a, b], [a, c]]);
    expect(c).not.toBe(b);
  },
);

test('calls at once each get their own outcome', async () => {
  const double = script('x = seed * 2');
  const seeds = Array.from({ length: 40 }, (_, seed) => seed);
  const outcomes = await Promise.all(
    seeds.map((seed) => pool.runnerFor('many')([{ script: double, seed }])),
  );
  expect(outcomes.map(([{ variables }]) => Number(variables.x.text))).toEqual(
    seeds.map((seed) => seed * 2),
  );
});

test('a caller that gives up takes none of those who share its trip with it', async () => {
  const sometimes = script('x = seed\nif seed == 3:\n    bytearray(2**30)');
  const call = async (seed) =>
    (await pool.runnerFor('quiz')([{ script: sometimes, seed }], { givesUp: true }))[0];
  // Calls share a trip only once the script is known to be quick.
  for (let turn = 0; turn < 3; turn++) await call(1);

  const outcomes = await Promise.all([1, 2, 3, 4, 5].map((seed) => untilFree(() => call(seed))));
  expect(outcomes.map((each) => each.ok && each.variables.x.text)).toEqual([
    '1',
    '2',
    false,
    '4',
    '5',
  ]);
});

function untilFree(call) {
  return call().catch((error) => {
    if (error instanceof InterpreterBusy) return untilFree(call);
    throw error;
  });
}

test('a caller does not queue behind a slow script, and other quizzes go on', async () => {
  const slow = run('import time\ntime.sleep(3)\nx = 1', 'slow');
  await expect(run('x = 2', 'slow')).rejects.toThrow(InterpreterBusy);
  expect(await valueOf('x = 3', 'other')).toBe('3');
  expect((await slow).ok).toBe(true);
});
