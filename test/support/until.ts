import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `probe` gives something truthy, and answers with it. */
export async function until<Found>(
  what: string,
  probe: () => Found | Promise<Found>,
  seconds = 60,
): Promise<NonNullable<Exclude<Found, false>>> {
  const start = Date.now();
  while (Date.now() - start < seconds * 1000) {
    const found = await probe();
    if (found) return found as NonNullable<Exclude<Found, false>>;
    // A probe may cost a request, so a long wait asks less often.
    await sleep(Math.min(15 + (Date.now() - start) / 8, 250));
  }
  throw new Error(`Gave up waiting until ${what}.`);
}
