import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';

let source: string;

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('fuzz-worker.ts', import.meta.url))],
    bundle: true,
    platform: 'node',
    write: false,
  });
  source = outputFiles[0].text;
});

/** Rejects if anything throws, outgrows a small heap or stack, or hangs. */
async function judgeCapped(pairs: string[][]) {
  const worker = new Worker(source, {
    eval: true,
    workerData: pairs,
    resourceLimits: { maxOldGenerationSizeMb: 48, stackSizeMb: 1 },
  });
  try {
    const [verdicts] = await once(worker, 'message', { signal: AbortSignal.timeout(60_000) });
    return verdicts;
  } finally {
    await worker.terminate();
  }
}

test('huge values and long answers get a verdict', async () => {
  const cases = [
    ['9^9^9^9', 'x', false],
    ['9^9^9^9', '9^(9^(9^9))', true],
    ['99999!', 'sqrt(2)', false],
    ['x^(10^10)', '(x^100000)^100000', true],
    ['x^(10^300)', 'sin x', false],
    [`1e${'9'.repeat(990)}`, 'sin x', false],
    [`${'('.repeat(1000)}x${')'.repeat(1000)}`, 'x', 'too_long'],
    ['('.repeat(1000), 'x', 'unmatched_bracket'],
    ['|'.repeat(1000), 'x', 'unmatched_bracket'],
    [`${'-'.repeat(998)}x`, 'x', true],
    ['x'.repeat(1000), 'x^1000', true],
    ['x'.repeat(1000), 'sin x', false],
    ['500!'.repeat(250), 'sin x', false],
    [`${'√(-i^n-9)+'.repeat(99)}1`, 'ln(-1-x^2)', false],
    ['x'.repeat(5_000_000), 'x', 'too_long'],
  ];
  const verdicts = await judgeCapped(cases.map(([typed, key]) => [typed, key]));
  expect(verdicts).toEqual(cases.map(([, , verdict]) => verdict));
});

test('any text gets a verdict, and the same one twice', async () => {
  const leaf = fc.constantFrom(...'x y n i e π 0 1 9 .5 1e308 1e-320 99999 oo mass'.split(' '));
  const name = fc.constantFrom(...'- √ ln tan asin acoth exp floor log_2 factorial'.split(' '));
  const operator = fc.constantFrom(...'+-*/^ ');
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 6 },
      leaf,
      fc.tuple(tie('formula'), operator, tie('formula')).map((parts) => `(${parts.join('')})`),
      fc.tuple(name, tie('formula')).map(([called, operand]) => `${called}(${operand})`),
    ),
  }));
  const piece = fc.oneof(leaf, name, operator, fc.constantFrom(...'()[]|!_,.²½°'));
  const text = fc.oneof(formula, fc.string({ unit: piece }), fc.string({ unit: 'binary' }));
  const pairs = fc.sample(fc.tuple(text, formula), 600);

  const verdicts = await judgeCapped([...pairs, ...pairs]);
  expect(verdicts.slice(pairs.length)).toEqual(verdicts.slice(0, pairs.length));
  expect(verdicts).toEqual(expect.arrayContaining([true, false, 'misplaced', 'incomplete']));
});
