import { access, constants, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { messageOf, SetupError } from '#platform/errors.ts';
import { decodeText } from '#platform/files/decode-text.ts';
import { DEFAULT_LANGUAGE } from '#quiz/format/languages.ts';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import { isError } from '#quiz/format/problem.ts';
import { asks, instantiate } from '#quiz/types/index.ts';
import { paperOfRun, ToolkitRun } from '#quiz/variants/toolkit-run.ts';
import { printScores, toolkitResults } from '../../play/results.ts';
import { sit } from '../../play/sitting.ts';
import { withRun } from '../../with-run.ts';
import { type BuildFlags, buildRun } from './build.ts';

export interface PlayFlags extends BuildFlags {
  input?: string;
  output?: string;
}

const INTERRUPTED = 130;

export function play(flags: PlayFlags): Promise<void> {
  return withRun(async (run) => {
    const { printed, language } = flags.input
      ? { printed: await readRun(flags.input), language: flags.lang ?? DEFAULT_LANGUAGE }
      : await buildRun(run, flags);
    if (flags.output) await checkWritable(flags.output);
    if (!process.stdin.isTTY) throw new SetupError('"quiz play" needs a terminal.');

    const paper = paperOfRun(printed, language);
    const answers = await sit(printed, paper);
    if (!answers) {
      process.exitCode = INTERRUPTED;
      return;
    }
    const asked = paper.filter(({ view }) => asks(view));
    printScores(printed, asked, answers);
    if (flags.output) {
      await writeFile(
        flags.output,
        `${JSON.stringify(toolkitResults(printed, asked, answers), null, 2)}\n`,
      );
    }
  });
}

/** Reads what `quiz run` printed, ours or the toolkit's, as JSON or YAML. */
async function readRun(path: string): Promise<ToolkitRun> {
  try {
    if ((await stat(path)).size > QUIZ_LIMITS.totalBytes) throw new Error('it is over 20 MB');
    // As in a quiz's own files, every scalar is read as the text that it is.
    const data: unknown = parse(decodeText(await readFile(path)), { schema: 'failsafe' });
    const parsed = ToolkitRun.safeParse(data);
    const [issue] = parsed.error?.issues ?? [];
    if (!parsed.success)
      throw new Error(`${z.core.toDotPath(issue?.path ?? [])} ${issue?.message ?? ''}`);

    const findings = parsed.data.questions.flatMap(
      ({ question }) => instantiate(question, {}).findings,
    );
    const broken = findings.find(isError);
    if (broken) throw new Error(broken.message);
    return parsed.data;
  } catch (error) {
    const [reason = ''] = messageOf(error).split('\n');
    throw new SetupError(`${path} is not the output of "quiz run": ${reason.trim()}`);
  }
}

/** Found out before the quiz is played, not after. */
async function checkWritable(path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  const isWritable = await access(existing ? path : dirname(resolve(path)), constants.W_OK).then(
    () => !existing?.isDirectory(),
    () => false,
  );
  if (!isWritable) throw new SetupError(`Cannot write to ${path}.`);
}
