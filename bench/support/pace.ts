import { setTimeout as sleep } from 'node:timers/promises';

export async function until(
  what: string,
  probe: () => Promise<boolean> | boolean,
  seconds = 120,
): Promise<void> {
  const deadline = performance.now() + seconds * 1000;
  while (!(await probe())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
    await sleep(50);
  }
}

/** Starts the next piece of work whenever one ends. */
export async function inParallel<Result>(
  { count, atOnce }: { count: number; atOnce: number },
  work: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < count) results.push(await work(next++));
  };
  await Promise.all(Array.from({ length: atOnce }, lane));
  return results;
}

/** Starts a piece of work at every gap, however long the others take, while `during` lasts. */
export async function atSteadyRate<Result>(
  gapMs: number,
  during: Promise<unknown>,
  work: () => Promise<Result>,
): Promise<Result[]> {
  const isOver = during.then(() => true);
  const started = [work()];
  while (!(await Promise.race([isOver, sleep(gapMs, false)]))) started.push(work());
  return Promise.all(started);
}

/** Looks for complaints until there are none, and answers with those that outlast the patience. */
export async function untilNone(
  look: () => Promise<string[]>,
  patienceMs: number,
): Promise<string[]> {
  const givesUpAt = performance.now() + patienceMs;
  let complaints: string[];
  do {
    await sleep(1000);
    complaints = await look();
  } while (complaints.length > 0 && performance.now() < givesUpAt);
  return complaints;
}
