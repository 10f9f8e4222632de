import { z } from 'zod';
import type { Script, ScriptFailure, ScriptOutcome } from '#quiz/scripts/scripts.ts';
import { markEdition, Variables } from '#quiz/scripts/variables.ts';
import type { ScriptLimits } from './limits.ts';
import type { Ending } from './process.ts';

export interface Reply {
  outcome: ScriptOutcome;
  /** The run hit a limit or crashed, so the process that made it must run nothing more. */
  isFatal: boolean;
}

/** Named as in `templates.py`. */
const Referral = z.object({ template: z.enum(['bare', 'numpy', 'sympy', 'all']) });

/** The script is not plain, so it was not run. It wants a fork of this template. */
export type Referral = z.infer<typeof Referral>;
export type Template = Referral['template'];

const Line = z.discriminatedUnion('ok', [
  z.object({ ok: z.literal(true), variables: Variables }),
  z.object({
    ok: z.literal(false),
    message: z.string().max(1000),
    line: z.int32().nullable(),
    fatal: z.boolean(),
  }),
]);

/** A NUL or half a character, as Python's JSON writes them. Postgres stores neither. */
const MAYBE_UNSTORABLE = /\\u(0000|d[89a-f])/i;

export function readReferral(text: string): Referral | undefined {
  return text.startsWith('{"template"') ? Referral.safeParse(parseJson(text)).data : undefined;
}

export function readReply(text: string): Reply {
  const line = Line.safeParse(parseJson(text)).data;
  if (!line) return fatal('The script disturbed the output of its interpreter.', null);

  if (!line.ok) {
    const message = line.message.toWellFormed().replace(/\p{Cc}+/gu, ' ');
    return { outcome: { ok: false, message, line: line.line }, isFatal: line.fatal };
  }
  if (MAYBE_UNSTORABLE.test(text) && !isStorable(line.variables)) {
    const message = 'A variable holds a NUL or half a character, which cannot be shown.';
    return { outcome: { ok: false, message, line: null }, isFatal: false };
  }
  markEdition(line.variables);
  return { outcome: line, isFatal: false };
}

export function readEnding(ending: Ending, { file }: Script, limits: ScriptLimits): Reply {
  const line = lineInReport(ending.report, file);
  switch (ending.cause) {
    case 'hung':
      return fatal(`The script ran for more than ${limits.wallSeconds} seconds.`, line);
    case 'flooded':
      return fatal(`The script's output is larger than ${limits.replyBytes / 2 ** 20} MB.`, line);
    case 'exited':
      return fatal(`The script ended its interpreter (${ending.status}).`, line);
  }
}

export function refusal(gap: string): Reply {
  const message =
    `This server runs no scripts, because it cannot confine them: ${gap}. ` +
    'Its operator may set GRADELINE_ALLOW_UNCONFINED=true.';
  return { outcome: { ok: false, message, line: null }, isFatal: false };
}

function fatal(message: string, line: number | null): Reply {
  const outcome: ScriptFailure = { ok: false, message, line };
  return { outcome, isFatal: true };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isStorable(variables: Variables): boolean {
  return Object.entries(variables)
    .flatMap(([name, variable]) => [name, ...Object.values(variable)])
    .every((text) => text.isWellFormed() && !text.includes('\0'));
}

/** Python's crash report lists the innermost frame first. */
function lineInReport(report: string, file: string): number | null {
  const frames = [...report.matchAll(/File "(.*)", line (\d{1,9})/g)];
  const line = frames.find(([, name]) => name === file)?.[2];
  return line === undefined ? null : Number(line);
}
