// Building variants in the warm, confined pool, against starting Python once for each script.
import { execFileSync } from 'node:child_process';
import { loadQuiz } from '#quiz/files/load.ts';
import { lintQuiz } from '#quiz/lint/lint.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';
import { drawQuestions } from '#quiz/variants/draw.ts';
import { buildVariant, shuffleFor } from '#quiz/variants/variant.ts';
import { locatePython } from '../src/workers/python/locate.ts';
import { PythonPool } from '../src/workers/python/pool.ts';
import { childrenOf, judge, memoryMb, percentile, timeMs } from './support/measure.ts';
import { quizFiles, SCRIPTED_BLANK, SCRIPTED_CHOICE, SCRIPTED_ORDER } from './support/quiz.ts';

const ROUNDS = 5;
const BATCH = 250;

/** What the Jutge toolkit asks of each new interpreter. */
const ONE_SHOT = `
import json, random, sys, types
random.seed(int(sys.argv[1]))
found = {}
exec(sys.stdin.read(), found)
print(json.dumps({k: v for k, v in found.items() if k[:2] != "__" and not isinstance(v, types.ModuleType)}))
`;

const written = quizFiles([SCRIPTED_CHOICE, SCRIPTED_BLANK, SCRIPTED_ORDER]);
const files = new Map(Object.entries(written).map(([path, text]) => [path, Buffer.from(text)]));
const seedsFrom = (first: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index);

export async function run(): Promise<void> {
  const executable = await locatePython(process.env.GRADELINE_PYTHON ?? 'python3');
  const pool = new PythonPool({ executable });
  const gap = await pool.confinementGap();
  const quiz = loadQuiz(files).translations[0]?.quiz;
  if (gap !== null || !quiz) throw new Error(`Scripts are not confined here: ${gap ?? ''}`);

  await compare(executable, pool, quiz);
  await watchMemory(pool, quiz);
  await pool.close();
}

async function compare(executable: string, pool: PythonPool, quiz: Quiz): Promise<void> {
  const runScripts = pool.runnerFor('bench');
  const ways = {
    'A new python3 for each script': perVariant(10, (seeds) => {
      for (const seed of seeds) {
        for (const { script } of quiz.questions) {
          execFileSync(executable, ['-c', ONE_SHOT, String(seed)], { input: script?.source });
        }
      }
    }),
    'The pool, one variant at a time': perVariant(2000, async (seeds) => {
      for (const seed of seeds) await buildVariant(quiz, seed, runScripts);
    }),
    "The pool, in lint's batches": perVariant(20 * BATCH, async (seeds) => {
      for (let start = 0; start < seeds.length; start += BATCH) {
        for (const question of quiz.questions) {
          const batch = seeds.slice(start, start + BATCH).map((seed) => ({ question, seed }));
          for (const { seed, kept } of await drawQuestions(batch, runScripts)) {
            if (kept.ok) kept.instance.arrange(shuffleFor(quiz, seed));
          }
        }
      }
    }),
    'All of lint: cold, every check, each script twice': perVariant(1000, () =>
      pool.withPair((runners) => lintQuiz(files, { runners })),
    ),
  };

  // The ways take turns, so that all of them meet the same noise.
  const samples = Object.entries(ways).map(([way, measure]) => ({
    way,
    measure,
    ms: [] as number[],
  }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { measure, ms } of samples) ms.push(await measure(round));
  }
  const medians = samples.map(({ ms }) => percentile(ms, 0.5));
  const ratios = medians.map((ms) => Math.round((medians[0] ?? NaN) / ms));
  const rows = samples.map(({ way }, index) => {
    const row = {
      'ms a variant': Number(medians[index]?.toPrecision(3)),
      'times faster': ratios[index],
    };
    return [way, row] as const;
  });
  console.table(Object.fromEntries(rows));
  judge('one at a time is at least 100 times faster', (ratios[1] ?? 0) >= 100);
  judge('in batches it is at least 500 times faster', (ratios[2] ?? 0) >= 500);
}

function perVariant(
  count: number,
  build: (seeds: number[]) => unknown,
): (round: number) => Promise<number> {
  return async (round) => (await timeMs(() => build(seedsFrom(round * count, count)))) / count;
}

async function watchMemory(pool: PythonPool, quiz: Quiz): Promise<void> {
  const rows = [];
  for (const number of seedsFrom(1, 500)) {
    await buildVariant(quiz, number, pool.runnerFor(`quiz ${number}`));
    if (number % 100 !== 0) continue;
    const children = childrenOf(process.pid);
    const mb = Math.round(children.reduce((sum, pid) => sum + memoryMb(pid), 0));
    rows.push({ quizzes: number, interpreters: children.length, 'their MB': mb });
  }
  console.table(rows);
  const sizes = rows.map((row) => row['their MB']);
  judge("the pool's memory stays within a tenth", Math.max(...sizes) <= 1.1 * Math.min(...sizes));
}
