// Whole attempts a second, against a floor in the same run, and with ten times as many stored.
import { Admin } from './support/admin.ts';
import { fillHall, openHall, sitWhole } from './support/hall.ts';
import {
  GENERATOR,
  generatorShare,
  judge,
  judgeMemory,
  percentile,
  timeMs,
} from './support/measure.ts';
import { inParallel, until } from './support/pace.ts';
import type { Program } from './support/program.ts';
import { FIRST_SEEDED_ID } from './support/seed.ts';
import { type Hall, transportTo } from './support/sitting.ts';
import { type Backend, BACKENDS, Stack } from './support/stack.ts';
import type { Asked, Version } from './support/versions.ts';

const STUDENTS_AT_ONCE = 100;
const ATTEMPTS_A_ROUND = 1000;
const ROUNDS = 5;
const FLOOR = 'dist/bench/floor.js';

/** The floor shares no commits, so it can be beaten. */
const OF_THE_FLOOR: Record<Backend, number> = { redis: 0.9, postgres: 1.1 };

interface Contender {
  name: string;
  hall: Hall;
  programs: Program[];
  /** Whether all that these attempts owe has been done. */
  isDone(ids: number[]): boolean | Promise<boolean>;
}

export async function run({ args, versions }: Asked): Promise<void> {
  for (const backend of BACKENDS.filter((each) => args.length === 0 || args.includes(each))) {
    const [version, ...others] = versions;
    const entries = [
      { version, stored: 10_000 },
      { version, stored: 100_000 },
      ...others.map((other) => ({ version: other, stored: 10_000 })),
    ];
    await withGradelines(backend, entries, (contenders) => compare(backend, contenders));
  }
}

async function compare(backend: Backend, contenders: Contender[]): Promise<void> {
  const [few, many] = contenders;
  if (!few || !many) throw new RangeError('This version takes part twice.');
  const laps = await withFloor(backend, few.hall, (floor) => race([floor, ...contenders]));
  const [atFloor = NaN, withFew = NaN, withMany = NaN] = laps.map(({ rate }) => rate);
  console.log(`\nWhole attempts, with the queues in ${backend}:`);
  console.table(
    laps.map(({ name, rate, share }) => ({
      name,
      'a second': rate,
      'of the floor': +(rate / atFloor).toFixed(2),
      [GENERATOR]: +share.toFixed(2),
    })),
  );
  judge(
    `at least ${OF_THE_FLOOR[backend]} of the floor`,
    withFew >= atFloor * OF_THE_FLOOR[backend],
  );
  judge('ten times the stored attempts cost at most 20%', withMany >= 0.8 * withFew);
  judgeMemory([...few.programs, ...many.programs]);
}

/** Each runs on a stack of its own, with so many attempts stored. */
function withGradelines(
  backend: Backend,
  [entry, ...rest]: { version: Version; stored: number }[],
  work: (contenders: Contender[]) => Promise<void>,
): Promise<void> {
  if (!entry) return work([]);
  return Stack.use(
    backend,
    async (stack) => {
      const [api, worker] = [await stack.startApi(), await stack.startWorker()];
      const hall = await openHall(stack, new Admin(api.url));
      await fillHall(stack, hall, { after: FIRST_SEEDED_ID, count: entry.stored });
      const contender = {
        name: `${entry.version.name}, ${entry.stored} stored`,
        hall,
        programs: [api, worker],
        isDone: (ids: number[]) => ids.every((id) => hall.receiver.receipts.has(id)),
      };
      await withGradelines(backend, rest, (others) => work([contender, ...others]));
    },
    entry,
  );
}

function withFloor<Result>(
  backend: Backend,
  real: Hall,
  work: (contender: Contender) => Promise<Result>,
): Promise<Result> {
  return Stack.use(backend, async (stack) => {
    // With real questions to answer, the students send the floor the same requests.
    stack.settings.QUESTIONS = JSON.stringify((await sitWhole(real)).questions);
    const send = transportTo((await stack.startApi(FLOOR)).url);
    await stack.startWorker({ script: FLOOR });
    const isDone = async (): Promise<boolean> =>
      (await send({ method: 'GET', path: '/unfinished' })) === 0;
    return work({ name: 'the floor', hall: { ...real, send }, programs: [], isDone });
  });
}

/** Each one's median rate. They take turns, and the first round only warms them up. */
async function race(
  contenders: Contender[],
): Promise<{ name: string; rate: number; share: number }[]> {
  const laps = contenders.map((contender) => ({
    contender,
    rates: [] as number[],
    shares: [] as number[],
  }));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { contender, rates, shares } of laps) {
      const share = generatorShare();
      const ms = await timeMs(async () => {
        const ids = await inParallel(
          { count: ATTEMPTS_A_ROUND, atOnce: STUDENTS_AT_ONCE },
          async () => (await sitWhole(contender.hall)).id,
        );
        await until('all is delivered', () => contender.isDone(ids));
      });
      if (round === 0) continue;
      rates.push((1000 * ATTEMPTS_A_ROUND) / ms);
      shares.push(share());
    }
  }
  return laps.map(({ contender, rates, shares }) => ({
    name: contender.name,
    rate: Math.round(percentile(rates, 0.5)),
    share: percentile(shares, 0.5),
  }));
}
