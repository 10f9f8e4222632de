import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { SetupError } from '#platform/errors.ts';
import { Problem } from '#quiz/format/problem.ts';
import { AdminClient, type ServerFlags } from '../../admin-client.ts';
import { withRun } from '../../with-run.ts';
import { printProblems, summaryOf } from './problems.ts';
import { readSource } from './source.ts';

export interface PushFlags extends ServerFlags {
  directory: string;
  institute?: number;
  course?: number;
  exam?: number;
  set: Record<string, string>;
}

const POLL_MS = 250;
const PATIENCE_MS = 5 * 60_000;

const Accepted = z.object({ id: z.int(), exam_url: z.string(), latest_version: z.int() });
const Version = z.object({ number: z.int(), state: z.string(), problems: z.array(Problem) });
type Version = z.infer<typeof Version>;

export function push(flags: PushFlags): Promise<void> {
  return withRun(async ({ settings }) => {
    if (flags.exam === undefined && flags.institute === undefined) {
      throw new SetupError('Give --institute for a new exam, or --exam for a new version of one.');
    }
    const client = new AdminClient(flags, settings);
    const source = await readSource(flags.directory);
    // A folder named after its language keeps that name, from which the server learns it.
    const prefix = source.language ? `${source.language}/` : '';
    const files = [...source.files].map(
      ([path, content]) => [prefix + path, { base64: content.toString('base64') }] as const,
    );

    const target = { institute_id: flags.institute, course_id: flags.course };
    const body = { ...flags.set, ...target, files: Object.fromEntries(files) };
    const path = flags.exam === undefined ? '/exams' : `/exams/${flags.exam}/versions`;
    const exam = await client.call('POST', path, { body, answer: Accepted });

    const { number, state, problems } = await checked(client, exam);
    const local = problems.map((problem) => ({
      ...problem,
      file: problem.file.replace(prefix, ''),
    }));
    printProblems(local, flags.directory, process.stdout);
    console.log(`Version ${number} of exam ${exam.id} is ${state}: ${summaryOf(problems)}.`);
    if (state === 'published') console.log(exam.exam_url);
    else process.exitCode = 1;
  });
}

async function checked(client: AdminClient, exam: z.infer<typeof Accepted>): Promise<Version> {
  const answer = z.object({ results: z.array(Version) });
  const deadline = performance.now() + PATIENCE_MS;
  while (performance.now() < deadline) {
    const { results } = await client.call('GET', `/exams/${exam.id}/versions`, { answer });
    const version = results.find(({ number }) => number === exam.latest_version);
    if (version && version.state !== 'checking') return version;
    await sleep(POLL_MS);
  }
  throw new SetupError(`Exam ${exam.id} is uploaded, but no worker has checked it yet.`);
}
