import { Command, Option } from 'commander';
import { wholeNumber } from '../../src/cli/flags.ts';
import { chanceOf } from '../support/chance.ts';
import { judge } from '../support/measure.ts';
import { type Backend, BACKENDS } from '../support/stack.ts';
import { type FaultName, FAULTS } from './faults.ts';
import { runOutages } from './outage-run.ts';
import { OUTAGES } from './outages.ts';
import { runChaos } from './run.ts';

const { seed, attempts, backend } = new Command('npm run chaos --')
  .option(
    '--seed <n>',
    'picks the answers, and the order, moment and victim of the faults',
    wholeNumber(0, 2 ** 31),
    1,
  )
  .option('--attempts <n>', 'for each backend', wholeNumber(100, 200_000), 5000)
  .addOption(new Option('--backend <name>', 'only this one').choices(BACKENDS))
  .parse()
  .opts<{ seed: number; attempts: number; backend?: Backend }>();

const faults = (Object.keys(FAULTS) as FaultName[]).sort(
  (a, b) => chanceOf(seed, a) - chanceOf(seed, b),
);

const backends = backend ? [backend] : BACKENDS;

for (const each of backends) {
  console.log(`\nWith the queues in ${each}, seed ${seed}:`);
  const violations = await runChaos({
    backend: each,
    seed,
    attempts,
    faults,
    sweeps: true,
    patienceMs: 120_000,
  });
  report(violations);
  judge('every promise holds', violations.length === 0);
}

console.log('\nAs a control, without the sweeper:');
const unswept = await runChaos({
  ...{ backend: backend ?? 'redis', seed, attempts: 100 },
  ...{ faults: ['empty the queues'], sweeps: false, patienceMs: 6000 },
});
report(unswept);
judge(
  'the checker notices',
  unswept.some((line) => line.includes('first result')),
);

// These runs mostly wait, so they go side by side.
const [unnoticed, ...outages] = await Promise.all([
  runOutages({ backend: backend ?? 'redis', seed, outages: OUTAGES.slice(0, 1), isNoticed: false }),
  ...backends.map((each) => runOutages({ backend: each, seed, outages: OUTAGES, isNoticed: true })),
]);
for (const [index, { story, violations }] of outages.entries()) {
  console.log(`\nOutages over an exam's end, with the queues in ${backends[index]}:`);
  for (const line of story) console.log(`  ${line}`);
  report(violations);
  judge('each student had their full time, and no kept answer is lost', violations.length === 0);
}

console.log('\nAs a control, with an outage too short to count:');
report(unnoticed.violations);
judge(
  'the checker notices',
  ['full time', 'kept answer'].every((words) => unnoticed.violations.join().includes(words)),
);

function report(violations: string[]): void {
  for (const line of violations) console.log(`  ! ${line}`);
}
