import { digestOf } from '../files/figures.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { isError } from '../format/problem.ts';
import { COLLISION } from '../questions/contract.ts';
import type { Question } from '../quizzes/quiz.ts';
import type { RunScripts, Script, ScriptFailure } from '../scripts/scripts.ts';
import { lookUp, type Variable, type Variables } from '../scripts/variables.ts';
import { type Instance, instantiate } from '../types/index.ts';

const MOST_REDRAWS = 20;

const TOO_LONG: ScriptFailure = {
  ok: false,
  message: `The variables add more than ${QUIZ_LIMITS.substitutedLength} characters to the question.`,
  line: null,
};

export interface DrawRequest {
  question: Question;
  seed: number;
}

export interface Draw {
  ok: true;
  /** The seed that the script ran with: the request's own, or one derived from it. */
  seed: number;
  variables: Variables;
  instance: Instance;
}

export interface Drawing extends DrawRequest {
  /** What the request's own seed gave, which may have been drawn again. */
  first: Draw | ScriptFailure;
  kept: Draw | ScriptFailure;
}

/**
 * Fills in questions. One whose values collide or break a rule is drawn again from derived seeds.
 * Only the first failure is sure to be its request's own.
 */
export async function drawQuestions(
  requests: readonly DrawRequest[],
  runScripts: RunScripts,
): Promise<Drawing[]> {
  const drawings = (await drawOnce(requests, 0, runScripts)).map(([request, first]) => ({
    ...request,
    first,
    kept: first,
  }));

  let flawed = drawings.filter(({ question, kept }) => question.script && flawOf(kept) > 0);
  for (let round = 1; round <= MOST_REDRAWS && flawed.length > 0; round++) {
    for (const [drawing, draw] of await drawOnce(flawed, round, runScripts)) {
      if (flawOf(draw) < flawOf(drawing.kept)) drawing.kept = draw;
    }
    flawed = flawed.filter(({ kept }) => flawOf(kept) > 0);
  }
  return drawings;
}

/** How badly a draw wants repeating. A failed script is reported, never drawn around. */
function flawOf(draw: Draw | ScriptFailure): number {
  if (!draw.ok) return 0;
  const { findings } = draw.instance;
  if (findings.some(isError)) return 2;
  return findings.some(({ code }) => code === COLLISION) ? 1 : 0;
}

async function drawOnce<Request extends DrawRequest>(
  requests: readonly Request[],
  round: number,
  runScripts: RunScripts,
): Promise<[Request, Draw | ScriptFailure][]> {
  const seeded = requests.map((request) => ({ request, seed: seedOf(request, round) }));
  const runs = seeded.flatMap(({ request: { question }, seed }) =>
    question.script ? { script: question.script, seed } : [],
  );
  const outcomes = runs.length > 0 ? await runScripts(runs, { givesUp: true }) : [];

  let next = 0;
  return seeded.map(({ request, seed }) => {
    const { script, definition } = request.question;
    const outcome = script ? outcomes[next++] : { ok: true as const, variables: {} };
    if (!outcome) throw new RangeError('A script run has no outcome.');
    if (!outcome.ok) return [request, outcome];
    if (script && isTooLong(script, outcome.variables)) return [request, TOO_LONG];
    return [request, { ...outcome, seed, instance: instantiate(definition, outcome.variables) }];
  });
}

export function isTooLong({ names }: Script, variables: Variables): boolean {
  const length = names.reduce((sum, name) => sum + lengthOf(lookUp(variables, name)), 0);
  return length > QUIZ_LIMITS.substitutedLength;
}

function lengthOf(variable: Variable | undefined): number {
  return Math.max((variable?.shown ?? variable?.text)?.length ?? 0, variable?.latex?.length ?? 0);
}

function seedOf({ question, seed }: DrawRequest, round: number): number {
  if (round === 0) return seed;
  return Number.parseInt(digestOf(`${seed}:${round}:${question.file}`).slice(0, 8), 16) >>> 1;
}
