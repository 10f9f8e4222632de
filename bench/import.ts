// `gradeline quiz import` of a bank of 5,000 questions in each format, as a process of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { packagePath } from '#platform/files/package-path.ts';
import { Report } from '#quiz/import/report.ts';
import { BANKS } from './support/banks.ts';
import { judge, memoryMb, percentile } from './support/measure.ts';

const QUESTIONS = 5000;
const ROUNDS = 3;

interface Sample {
  seconds: number;
  peakMb: number;
  imported: number;
}

export async function run(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'gradeline-bench-'));
  const rows = [];
  for (const [format, write] of Object.entries(BANKS)) {
    const [file, content] = [join(folder, 'bank'), write(QUESTIONS)];
    await writeFile(file, content);
    const samples: Sample[] = [];
    for (let round = 0; round < ROUNDS; round++)
      samples.push(await convert(file, await mkdtemp(join(folder, 'quiz-'))));
    rows.push({
      format,
      'file, MB': Number((content.length / 2 ** 20).toFixed(1)),
      imported: Math.min(...samples.map(({ imported }) => imported)),
      seconds: Number(
        percentile(
          samples.map(({ seconds }) => seconds),
          0.5,
        ).toFixed(1),
      ),
      'peak, MB': Math.round(Math.max(...samples.map(({ peakMb }) => peakMb))),
    });
  }
  await rm(folder, { recursive: true });
  console.table(rows);
  judge(
    'every question is imported',
    rows.every(({ imported }) => imported === QUESTIONS),
  );
  judge(
    'each takes at most 10 s',
    rows.every(({ seconds }) => seconds <= 10),
  );
  judge(
    'each takes at most 300 MB',
    rows.every((row) => row['peak, MB'] <= 300),
  );
}

async function convert(file: string, output: string): Promise<Sample> {
  const startedAt = performance.now();
  const command = [
    packagePath('bin', 'gradeline.js'),
    'quiz',
    'import',
    file,
    '-o',
    output,
    '--json',
  ];
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] });
  let peakMb = 0;
  // A process that is ending has no figure any more.
  const watch = setInterval(() => (peakMb = memoryMb(child.pid ?? 0, 'VmHWM') || peakMb), 10);
  const [printed] = await Promise.all([
    text(child.stdout),
    once(child, 'exit').finally(() => clearInterval(watch)),
  ]);
  const { imported } = Report.parse(JSON.parse(printed));
  return { seconds: (performance.now() - startedAt) / 1000, peakMb, imported };
}
