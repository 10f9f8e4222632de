import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { messageOf, SetupError } from '#platform/errors.ts';
import { AdminClient, type ServerFlags } from '../admin-client.ts';
import { counted, table } from '../terminal.ts';
import { withRun } from '../with-run.ts';

export interface RegradeFlags extends ServerFlags {
  exam?: number;
  watch?: number;
  cancel?: number;
  undo?: number;
  dryRun?: boolean;
  policy?: string;
  question: Record<string, string>;
  onlyIfHigher?: boolean;
  attempts?: number[];
  csv?: string;
}

const POLL_MS = 400;
const BAR_WIDTH = 30;

const Bands = z.array(z.int());
const Regrade = z.object({
  id: z.int(),
  state: z.string(),
  dry_run: z.boolean(),
  failure: z.string().nullable(),
  total: z.int(),
  done: z.int(),
  changed: z.int(),
  raised: z.int(),
  lowered: z.int(),
  skipped: z.int(),
  distribution: z.object({ from: Bands, before: Bands, after: Bands }).nullish(),
});
type Regrade = z.infer<typeof Regrade>;

export function regrade(flags: RegradeFlags): Promise<void> {
  return withRun(async ({ settings }) => {
    const client = new AdminClient(flags, settings);
    const id = await begin(client, flags);
    console.log(`Regrade ${id} runs on the server. Ctrl-C only stops watching it.`);

    const ended = await follow(client, id);
    report(ended);
    if (flags.csv) await download(client, id, flags.csv);
    if (ended.state === 'failed' || (ended.state === 'cancelled' && !flags.cancel))
      process.exitCode = 1;
  });
}

async function begin(client: AdminClient, flags: RegradeFlags): Promise<number> {
  const post = async (path: string, body?: object): Promise<number> =>
    (await client.call('POST', path, { body, answer: Regrade })).id;
  if (flags.watch) return flags.watch;
  if (flags.cancel) return post(`/regrades/${flags.cancel}/cancel`);
  if (flags.undo) return post(`/regrades/${flags.undo}/undo`);
  if (!flags.exam) throw new SetupError('Give --exam, or one of --watch, --cancel and --undo.');
  return post(`/exams/${flags.exam}/regrades`, {
    dry_run: flags.dryRun,
    policy: flags.policy,
    questions: flags.question,
    only_if_higher: flags.onlyIfHigher,
    attempt_ids: flags.attempts,
  });
}

async function follow(client: AdminClient, id: number): Promise<Regrade> {
  for (;;) {
    const current = await client.call('GET', `/regrades/${id}`, { answer: Regrade });
    const isOver = !['queued', 'running', 'undoing'].includes(current.state);
    if (process.stdout.isTTY)
      process.stdout.write(`\r\x1b[K${barOf(current)}${isOver ? '\n' : ''}`);
    if (isOver) return current;
    await sleep(POLL_MS);
  }
}

function barOf({ state, done, total }: Regrade): string {
  const filled = Math.floor((BAR_WIDTH * done) / (total || 1));
  return `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${done}/${total} ${state}`;
}

function report(ended: Regrade): void {
  const { id, state, dry_run, failure, done, changed, raised, lowered, skipped, distribution } =
    ended;
  if (state === 'undone') return console.log(`Regrade ${id} is undone.`);

  console.log(
    `${dry_run ? 'Dry run' : 'Regrade'} ${id} ${state === 'failed' ? `failed: ${failure ?? ''}` : `is ${state}.`}`,
  );
  const verb = dry_run ? 'would change' : 'changed';
  console.log(
    `Of ${counted(done, 'attempt')}, ${changed} ${verb}: ${raised} up, ${lowered} down. ${skipped} had a question skipped.`,
  );
  if (!distribution || done === 0) return;
  const rows = distribution.from.map((from, band) => [
    from === 0 ? 'Below 10%' : `From ${from}%`,
    String(distribution.before[band]),
    String(distribution.after[band]),
  ]);
  console.log(`\n${table([['Score', 'Before', 'After'], ...rows], 1).join('\n')}`);
}

async function download(client: AdminClient, id: number, path: string): Promise<void> {
  const { body } = await client.fetch('GET', `/regrades/${id}/attempts.csv`);
  await pipeline(body ?? [], createWriteStream(path)).catch((error: unknown) => {
    throw new SetupError(`Cannot save ${path}: ${messageOf(error)}. "--watch ${id}" tries again.`);
  });
}
