import { beforeAll, expect, test } from 'vitest';
import { claimNext } from '#outbox/deliveries/claim.ts';
import { deliverInSingleFile } from '#outbox/deliveries/single-file.ts';
import { OUTLETS } from '#operations/outlets/outlets.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();

beforeAll(async () => {
  await gradeline.stopWorkers();
  await gradeline.startWorkers({ queues: ['attempts', 'grading', 'maintenance'], concurrency: 4 });
});

/** Claims four results of a new institute, and has `answer` give the status of each request. */
async function tryFour(
  answer: (number: number, untried: () => Promise<number>) => Promise<number>,
) {
  const { core } = gradeline;
  const exam = await gradeline.exam();
  await Promise.all([1, 2, 3, 4].map(() => exam.take()));
  const rows = () =>
    gradeline.sql(
      `select receiver_id::integer, state, tries, failures,
         (select count(*)::integer from delivery_tries where delivery_id = d.id) as logged
       from deliveries d where institute_id = $1`,
      [exam.institute.id],
    );
  const untried = async () => (await rows()).filter(({ tries }) => tries === 0).length;
  const wish = { receiverId: (await rows())[0].receiver_id, takesBulk: true };
  const claimFour = () => Promise.all([1, 2, 3, 4].map(() => claimNext(core.db, wish)));

  let requests = 0;
  const send = async () => ({ status: await answer(++requests, untried), body: '' });
  const handful = {
    claims: await claimFour(),
    startedAt: performance.now(),
    onTurn: () => undefined,
  };
  await deliverInSingleFile(core, { send, carriers: OUTLETS, schedule: [3600] }, handful);
  return {
    deliveries: (await rows())
      .map(({ state, tries, failures, logged }) => `${state} ${tries} ${failures} ${logged}`)
      .sort(),
    dueAgain: (await claimFour()).filter(Boolean).length,
  };
}

test('a handful of deliveries has one request open at a time', async () => {
  let open = 0;
  const seenOpen = [];
  const { deliveries } = await tryFour(async () => {
    seenOpen.push(++open);
    await new Promise(setImmediate);
    open -= 1;
    return 200;
  });
  expect(seenOpen).toEqual([1, 1, 1, 1]);
  expect(deliveries).toEqual(Array(4).fill('delivered 1 0 1'));
});

test('those behind a request that fails go back in line untried', async () => {
  expect(await tryFour(async (number) => (number === 2 ? 400 : 200))).toEqual({
    deliveries: ['delivered 1 0 1', 'pending 0 0 0', 'pending 0 0 0', 'pending 1 1 1'],
    dueAgain: 2,
  });
});

test('those behind a request that hangs go back in line while it still does', async () => {
  const hang = async (_, untried) => {
    await until('the others are back in line', async () => (await untried()) === 3);
    return 200;
  };
  expect(await tryFour(hang)).toEqual({
    deliveries: ['delivered 1 0 1', ...Array(3).fill('pending 0 0 0')],
    dueAgain: 3,
  });
});
