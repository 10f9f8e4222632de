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

/** Runs scripts of one quiz, and answers with an outcome for each run, in order. */
export type RunScripts = (runs: readonly ScriptRun[]) => Promise<ScriptOutcome[]>;

/** Thrown by a runner whose interpreter a slow script holds. The caller should come back later. */
export class InterpreterBusy extends Error {}
