import { cpus } from 'node:os';

const BENCHMARKS = new Map<string, () => Promise<{ run: (args: string[]) => Promise<void> }>>([
  ['throughput', () => import('./throughput.ts')],
  ['hall', () => import('./hall.ts')],
  ['room', () => import('./room.ts')],
  ['receivers', () => import('./receivers.ts')],
  ['variants', () => import('./variants.ts')],
  ['lists', () => import('./lists.ts')],
  ['regrade', () => import('./regrade.ts')],
  ['batch', () => import('./batch.ts')],
  ['import', () => import('./import.ts')],
  ['groups', () => import('./groups.ts')],
  ['fairness', () => import('./fairness.ts')],

  ['first-question', () => import('./first-question.ts')],
]);

const [name = '', ...args] = process.argv.slice(2);
const load = BENCHMARKS.get(name);
if (load) {
  console.log(`${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, Node ${process.version}\n`);
  await (await load()).run(args);
} else {
  console.error(`Usage: npm run bench -- ${[...BENCHMARKS.keys()].join('|')}`);
  process.exitCode = 1;
}
