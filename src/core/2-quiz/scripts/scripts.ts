import type { Variables } from './variables.ts';

export interface Script {
  /** The path in the quiz, which error messages name. */
  file: string;
  source: string;
  /** The globals that its question refers to, once for each reference. */
  names: string[];
}

export interface ScriptRun {
  script: Script;
  seed: number;
}

export interface ScriptFailure {
  ok: false;
  message: string;
  line: number | null;
}

export type ScriptOutcome = { ok: true; variables: Variables } | ScriptFailure;

export interface RunOptions {
  /**
   * For a caller to whom the first failure is enough. Once a run has hit a limit or crashed, the
   * later ones are not made and share its failure, rather than each take the time limit.
   */
  givesUp?: boolean;
}

/** Runs scripts of one quiz, and answers each run, in order, with an outcome of its own. */
export type RunScripts = (
  runs: readonly ScriptRun[],
  options?: RunOptions,
) => Promise<ScriptOutcome[]>;

/** Thrown by a runner whose interpreter a slow script holds. The caller should come back later. */
export class InterpreterBusy extends Error {}

/** Whether the variables of a run of `seen` are all that `now` would give. */
export function isCoveredBy(seen: Script | null, now: Script | null): boolean {
  return (
    !now || (now.source === seen?.source && now.names.every((name) => seen.names.includes(name)))
  );
}
