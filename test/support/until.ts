import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `probe` gives something truthy, and answers with it. */
export async function until<Found>(
  what: string,
  probe: () => Found | Promise<Found>,
  seconds = 60,
): Promise<NonNullable<Exclude<Found, false>>> {
  const deadline = Date.now() + seconds * 1000;
  while (Date.now() < deadline) {
    const found = await probe();
    if (found) return found as NonNullable<Exclude<Found, false>>;
    await sleep(25);
  }
  throw new Error(`Gave up waiting until ${what}.`);
}
