// One institute's deliveries, alone and while another institute's receiver hangs.
import { setTimeout as sleep } from 'node:timers/promises';
import { Admin } from './support/admin.ts';
import { openHall, type OpenHall, sitWhole } from './support/hall.ts';
import { judge, percentiles } from './support/measure.ts';
import { atSteadyRate, inParallel, until } from './support/pace.ts';
import { Stack } from './support/stack.ts';

const STUCK = 1000;
const GAP_MS = 100;
/** Two of a hanging try's time-outs. */
const PHASE_MS = 30_000;

export function run(): Promise<void> {
  return Stack.use('redis', async (stack) => {
    const admin = new Admin((await stack.startApi()).url);
    await stack.startWorker();
    const [healthy, other] = [await openHall(stack, admin), await openHall(stack, admin)];

    /** The other institute has the same traffic in both phases. */
    async function phase(): Promise<ReturnType<typeof percentiles>> {
      await inParallel({ count: STUCK, atOnce: 50 }, async () => (await sitWhole(other)).finish());
      const over = sleep(PHASE_MS);
      const [times] = await Promise.all([
        atSteadyRate(GAP_MS, over, () => submitToDelivery(healthy)),
        atSteadyRate(GAP_MS, over, () => sitWhole(other)),
      ]);
      return percentiles(times);
    }

    const alone = await phase();
    other.receiver.fault = () => undefined;
    const beside = await phase();
    console.log('From submit to delivery, in ms:');
    console.table({ 'both receivers answer': alone, 'the other one hangs': beside });
    judge('the 95th percentile grows by at most half', beside.p95 <= 1.5 * alone.p95);
  });
}

async function submitToDelivery(hall: OpenHall): Promise<number> {
  const { id } = await sitWhole(hall);
  const submittedAt = performance.now();
  await until('it is delivered', () => hall.receiver.receipts.has(id));
  return (hall.receiver.receipts.get(id)?.[0]?.at ?? NaN) - submittedAt;
}
