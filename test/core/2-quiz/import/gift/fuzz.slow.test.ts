import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const PIECES = [
  ...String.raw`{ } = ~ # #### :: : -> .. % %50% \ \n \( \) $$ T 1 a . // <pre> </pre> <b [html] 1:SA: {=a} {T}`.split(
    ' ',
  ),
  ...['\n', '\n\n', ' ', '```', '$CATEGORY:', '\nA. ', '\nB) ', '\nANSWER: A', '\ue200', '\ud800'],
];
const IN_FORMULAS = '{a} 1 .5 e ( ) , + - ** % ^ ? : ! == max( round( pi() x _ . " ; \n'.split(' ');

test('no text makes a reader crash, hang or outgrow a small heap', async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('fuzz-worker.ts', import.meta.url))],
    bundle: true,
    platform: 'node',
    write: false,
  });
  const texts = [
    ...fc.sample(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 30, size: 'max' }), 1000),
    ...fc.sample(fc.string({ unit: fc.constantFrom(...IN_FORMULAS), maxLength: 6 }), 1000),
    // Over the length at which a text is converted, so that the time is that of finding its parts.
    ...['{', '}', '{ ', '\\(', '<pre>', '<code', '`', '=', '\n{\n='].map((piece) =>
      piece.repeat(210_000),
    ),
    ...['{', '::', '{=', '<a', 'Q{\n'].map((start) => `${start}${' '.repeat(210_000)}x`),
    `<${'a'.repeat(210_000)}`,
    `Q\nA. a\nB. b\nANSWER: ${'A  '.repeat(30)}!`,
  ];
  const worker = new Worker(outputFiles[0].text, {
    eval: true,
    workerData: texts,
    resourceLimits: { maxOldGenerationSizeMb: 128, stackSizeMb: 1 },
  });
  const [outcomes] = await once(worker, 'message', { signal: AbortSignal.timeout(60_000) }).finally(
    () => worker.terminate(),
  );

  expect(
    outcomes
      .flatMap(({ reasons }) => reasons)
      .filter((reason) => reason.startsWith('It could not be read')),
  ).toEqual([]);
  expect(outcomes.filter(({ isKnown, read }) => isKnown && read > 0).length).toBeGreaterThan(50);
  const scripts = outcomes.flatMap(({ python }) => python ?? []);
  expect(scripts.length).toBeGreaterThan(10);
  const known =
    /\b(a|float|int|bool|not|or|if|else|max|rounded|remainder|math\.(pi|pow))\b|[\d.]+(e-?\d+)?/g;
  expect(scripts.filter((code) => !/^[-+*^=(), ]*$/.test(code.replace(known, '')))).toEqual([]);
});
