import { cpus } from 'node:os';
import { Argument, Command } from 'commander';
import { type Asked, buildVersion, FIRST_RELEASE, THIS_VERSION } from './support/versions.ts';

type Load = () => Promise<{ run: (asked: Asked) => Promise<void> }>;

/** These give an earlier version the same work in the same run, since a machine's speed varies. */
const COMPARING: Record<string, Load> = {
  throughput: () => import('./throughput.ts'),
  hall: () => import('./hall.ts'),
  serve: () => import('./serve.ts'),
  regrade: () => import('./regrade.ts'),
  batch: () => import('./batch.ts'),
  refusals: () => import('./refusals.ts'),
};

const BENCHMARKS: Record<string, Load> = {
  ...COMPARING,
  room: () => import('./room.ts'),
  receivers: () => import('./receivers.ts'),
  variants: () => import('./variants.ts'),
  lists: () => import('./lists.ts'),
  import: () => import('./import.ts'),
  groups: () => import('./groups.ts'),
  fairness: () => import('./fairness.ts'),
  'first-question': () => import('./first-question.ts'),
};

await new Command('npm run bench --')
  .addArgument(new Argument('<name>').choices(Object.keys(BENCHMARKS)))
  .argument('[args...]', 'as docs/performance.md describes them')
  .option('--against <commit>', 'the version to compare with', FIRST_RELEASE)
  .option('--alone', 'measure only this version')
  .action(async (name: string, args: string[], flags: { against: string; alone?: true }) => {
    const others = name in COMPARING && !flags.alone ? [buildVersion(flags.against)] : [];
    console.log(`${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, Node ${process.version}\n`);
    await (await BENCHMARKS[name]?.())?.run({ args, versions: [THIS_VERSION, ...others] });
  })
  .parseAsync();
