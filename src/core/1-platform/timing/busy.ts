import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

const LOOK_MS = 8;
const BUSY_SHARE = 0.5;

/**
 * Waits for as long as the process has other work, but not past a moment on the clock of
 * `performance.now()`. What gathers meanwhile can share a trip, and nobody has idled for it.
 */
export async function whileBusy(until: number, isDone = (): boolean => false): Promise<void> {
  while (performance.now() < until && !isDone()) {
    const before = performance.eventLoopUtilization();
    await sleep(LOOK_MS);
    if (performance.eventLoopUtilization(before).utilization < BUSY_SHARE) return;
  }
}
