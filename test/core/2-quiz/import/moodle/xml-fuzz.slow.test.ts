import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answer, question, text } from './xml-samples.ts';

const TYPES =
  'cloze multichoice truefalse shortanswer numerical matching gapselect ordering essay'.split(' ');
const PIECES = String.raw`{1:SA:= {:NM:=1 {2:MCS:= {1:MR:= } } } { ~ = # % %50% \ \( \) $$ * : , 1 a · & &#39; < <b> </b> <sup> <img> [[1]] [[9]]`;

const everywhere = (type: string, a: string, b = a) =>
  question(
    type,
    'q',
    a,
    answer(b, 100, text('tolerance', a)) + answer(a, -50, text('feedback', b)),
    text('subquestion', a, text('answer', b)) + text('selectoption', b) + text('graderinfo', a),
  );

test('any text is read or skipped with a reason, within a small heap', async () => {
  const soup = fc.string({ unit: fc.constantFrom(...PIECES.split(' '), ' ', '\n'), maxLength: 14 });
  const random = fc.sample(fc.tuple(fc.constantFrom(...TYPES), soup, soup), 900);
  const floods = ['{', '{1:SA:', '~', '\\', '&#', '1', '%1', '*', '[['].flatMap((piece) =>
    ['cloze', 'shortanswer', 'numerical'].map((type) =>
      question(type, 'q', `{1:SA:=${piece.repeat(30_000)}}`, answer(piece.repeat(30_000), 100)),
    ),
  );
  const questions = [...random.map((parts) => everywhere(...parts)), ...floods];

  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('xml-fuzz-worker.ts', import.meta.url))],
    bundle: true,
    platform: 'node',
    write: false,
  });
  const worker = new Worker(outputFiles[0].text, {
    eval: true,
    workerData: questions,
    resourceLimits: { maxOldGenerationSizeMb: 128 },
  });
  try {
    const [{ read, reasons }] = await once(worker, 'message', {
      signal: AbortSignal.timeout(60_000),
    });
    expect(reasons.filter((reason) => reason.startsWith('It could not be read'))).toEqual([]);
    expect(read + reasons.length).toBe(questions.length);
    expect(Math.min(read, reasons.length)).toBeGreaterThan(100);
  } finally {
    await worker.terminate();
  }
});
