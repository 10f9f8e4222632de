// Whole attempts a second, against a floor in the same run, and with ten times as many stored.
import { Admin } from './support/admin.ts';
import { fillHall, type OpenHall, openHall, sitWhole } from './support/hall.ts';
import { judge, judgeMemory, percentile, timeMs } from './support/measure.ts';
import { inParallel, until } from './support/pace.ts';
import type { Program } from './support/program.ts';
import { FIRST_SEEDED_ID } from './support/seed.ts';
import { type Hall, transportTo } from './support/sitting.ts';
import { type Backend, BACKENDS, Stack } from './support/stack.ts';

const STUDENTS_AT_ONCE = 100;
const ATTEMPTS_A_ROUND = 1000;
const ROUNDS = 5;
const FLOOR = 'dist/bench/floor.js';

interface Contender {
  hall: Hall;
  /** Whether all that these attempts owe has been done. */
  isDone(ids: number[]): boolean | Promise<boolean>;
}

export async function run(only: string[]): Promise<void> {
  for (const backend of BACKENDS.filter((each) => only.length === 0 || only.includes(each))) {
    await compare(backend);
  }
}

function compare(backend: Backend): Promise<void> {
  return withGradeline(backend, 10_000, (few, programs) =>
    withGradeline(backend, 100_000, (many, morePrograms) =>
      withFloor(backend, few.hall, async (floor) => {
        const [atFloor = NaN, withFew = NaN, withMany = NaN] = await race([floor, few, many]);
        console.log(`\nWhole attempts a second, with the queues in ${backend}:`);
        console.table([
          {
            floor: atFloor,
            'with 10,000 stored': withFew,
            'of the floor': +(withFew / atFloor).toFixed(2),
            'with 100,000': withMany,
          },
        ]);
        judge('at least half of the floor', withFew >= atFloor / 2);
        judge('ten times the stored attempts cost at most 20%', withMany >= 0.8 * withFew);
        judgeMemory([...programs, ...morePrograms]);
      }),
    ),
  );
}

function withGradeline(
  backend: Backend,
  stored: number,
  work: (contender: Contender & { hall: OpenHall }, programs: Program[]) => Promise<void>,
): Promise<void> {
  return Stack.use(backend, async (stack) => {
    const [api, worker] = [await stack.startApi(), await stack.startWorker()];
    const hall = await openHall(stack, new Admin(api.url));
    await fillHall(stack, hall, { after: FIRST_SEEDED_ID, count: stored });
    const isDone = (ids: number[]): boolean => ids.every((id) => hall.receiver.receipts.has(id));
    await work({ hall, isDone }, [api, worker]);
  });
}

function withFloor(
  backend: Backend,
  real: Hall,
  work: (contender: Contender) => Promise<void>,
): Promise<void> {
  return Stack.use(backend, async (stack) => {
    // With real questions to answer, the students send the floor the same requests.
    stack.settings.QUESTIONS = JSON.stringify((await sitWhole(real)).questions);
    const send = transportTo((await stack.startApi(FLOOR)).url);
    await stack.startWorker({ script: FLOOR });
    const isDone = async (): Promise<boolean> =>
      (await send({ method: 'GET', path: '/unfinished' })) === 0;
    await work({ hall: { ...real, send }, isDone });
  });
}

/** Each one's median rate. They take turns, and the first round only warms them up. */
async function race(contenders: Contender[]): Promise<number[]> {
  const laps = contenders.map((contender) => ({ contender, rates: [] as number[] }));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { contender, rates } of laps) {
      const ms = await timeMs(async () => {
        const ids = await inParallel(
          { count: ATTEMPTS_A_ROUND, atOnce: STUDENTS_AT_ONCE },
          async () => (await sitWhole(contender.hall)).id,
        );
        await until('all is delivered', () => contender.isDone(ids));
      });
      if (round > 0) rates.push((1000 * ATTEMPTS_A_ROUND) / ms);
    }
  }
  return laps.map(({ rates }) => Math.round(percentile(rates, 0.5)));
}
