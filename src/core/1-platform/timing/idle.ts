import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

const LOOK_MS = 5;
const IDLE_SHARE = 0.2;

/** Waits until the process has run out of work, but not past a moment of `performance.now()`. */
export async function untilIdle(latest: number, isEnough: () => boolean): Promise<void> {
  while (performance.now() < latest && !isEnough()) {
    const before = performance.eventLoopUtilization();
    await sleep(LOOK_MS);
    if (performance.eventLoopUtilization(before).utilization < IDLE_SHARE) return;
  }
}
