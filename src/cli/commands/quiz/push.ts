import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { SetupError } from '#platform/errors.ts';
import { FileCollector } from '#quiz/files/collect.ts';
import { isQuizFile } from '#quiz/files/folders.ts';
import { Problem } from '#quiz/format/problem.ts';
import { readBanks } from '#quiz/import/formats.ts';
import { Report } from '#quiz/import/report.ts';
import { AdminClient, type ServerFlags } from '../../admin-client.ts';
import { type Run, withRun } from '../../with-run.ts';
import { notImportable, openForeign } from './foreign.ts';
import { printProblems, printReport, summaryOf } from './problems.ts';
import { readSource, type Source } from './source.ts';

export interface PushFlags extends ServerFlags {
  directory: string;
  institute?: number;
  course?: number;
  exam?: number;
  set: Record<string, string>;
  choose?: string;
  encoding?: string;
  publish?: boolean;
}

const POLL_MS = 250;
const PATIENCE_MS = 5 * 60_000;

const Accepted = z.object({ id: z.int(), exam_url: z.string(), latest_version: z.int() });
const Version = z.object({
  number: z.int(),
  state: z.string(),
  problems: z.array(Problem),
  import: Report.nullish(),
});
type Version = z.infer<typeof Version>;

export function push(flags: PushFlags): Promise<void> {
  return withRun(async (run) => {
    if (flags.exam === undefined && flags.institute === undefined) {
      throw new SetupError('Give --institute for a new exam, or --exam for a new version of one.');
    }
    const client = new AdminClient(flags, run.settings);
    const source = await filesToSend(run, flags);
    // A folder named after its language keeps that name, from which the server learns it.
    const prefix = source.language ? `${source.language}/` : '';
    const files = [...source.files].map(
      ([path, content]) => [prefix + path, { base64: content.toString('base64') }] as const,
    );

    const target = { institute_id: flags.institute, course_id: flags.course };
    const wishes = {
      choose: flags.choose,
      encoding: flags.encoding,
      hold: flags.publish ? 'never' : undefined,
    };
    const body = { ...wishes, ...flags.set, ...target, files: Object.fromEntries(files) };
    const path = flags.exam === undefined ? '/exams' : `/exams/${flags.exam}/versions`;
    const exam = await client.call('POST', path, { body, answer: Accepted });

    const { number, state, problems, import: report } = await checked(client, exam);
    if (report) printReport(report);
    const local = problems.map((problem) => ({
      ...problem,
      file: problem.file.replace(prefix, ''),
    }));
    printProblems(local, flags.directory, process.stdout);
    console.log(`Version ${number} of exam ${exam.id} is ${state}: ${summaryOf(problems)}.`);
    if (state === 'held')
      console.log(
        `To go on without what was left out, press Publish in the console, or push again with --exam ${exam.id} --publish.`,
      );
    if (state === 'published') console.log(exam.exam_url);
    else process.exitCode = 1;
  });
}

/** Of another system's export, only the files that hold questions or their images. */
async function filesToSend(run: Run, { directory, encoding }: PushFlags): Promise<Source> {
  const archive = await openForeign(directory, run).catch(() => undefined);
  if (!archive || archive.paths.some(isQuizFile)) return readSource(directory);
  if ((await readBanks(archive, encoding)).length === 0)
    throw new SetupError(
      `There is no quiz.yml in ${directory}. ${(await notImportable(directory, archive)).message}`,
    );
  const collector = new FileCollector();
  for (const path of [...archive.used]) {
    const content = (await archive.read(path)) ?? Buffer.alloc(0);
    await collector.add(path, content.length, () => content);
  }
  return { files: collector.files, language: null };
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
