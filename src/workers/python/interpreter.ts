import { z } from 'zod';
import type { RunOptions, Script, ScriptOutcome, ScriptRun } from '../../core/quiz/scripts.ts';
import { type PythonOptions, PythonProcess } from './process.ts';
import { readEnding, readReply, refusal, type Reply } from './replies.ts';

const START_TIMEOUT_MS = 30_000;

const Greeting = z.object({ gap: z.string().nullable() });

/** Runs one quiz's scripts in a warm process, and replaces the process when a script ruins it. */
export class Interpreter {
  #process: PythonProcess | undefined;
  #defined = new Map<string, Script>();
  #gap: string | null = null;
  #runningSince: number | undefined;

  constructor(private readonly options: PythonOptions) {}

  /** How long the scripts of the present call have been running. */
  get runningForMs(): number {
    return this.#runningSince === undefined ? 0 : performance.now() - this.#runningSince;
  }

  /** Not to be called while a call is under way. */
  async run(runs: readonly ScriptRun[], { givesUp }: RunOptions = {}): Promise<ScriptOutcome[]> {
    const outcomes: ScriptOutcome[] = [];
    while (outcomes.length < runs.length) {
      for (const [, { outcome, isFatal }] of await this.#exchange(runs.slice(outcomes.length))) {
        outcomes.push(outcome);
        if (isFatal && givesUp) return runs.map((_, index) => outcomes[index] ?? outcome);
      }
    }
    return outcomes;
  }

  /** What the kernel's confinement lacks here, or null if it is whole. */
  async confinementGap(): Promise<string | null> {
    await this.#warmProcess();
    return this.#gap;
  }

  async stop(): Promise<void> {
    await this.#process?.stop();
  }

  /** Answers the runs up to the first that is fatal. */
  async #exchange(runs: readonly ScriptRun[]): Promise<[ScriptRun, Reply][]> {
    const process = await this.#warmProcess();
    if (this.#gap !== null && !this.options.allowsUnconfined) {
      const reply = refusal(this.#gap);
      return runs.map((run) => [run, reply]);
    }

    const request = {
      scripts: this.#newScripts(runs),
      runs: runs.map(({ script, seed }) => [script.file, seed]),
    };
    process.send(request, runs.length);
    this.#runningSince = performance.now();

    const answered: [ScriptRun, Reply][] = [];
    let replies: Reply[] = [];
    for (const run of runs) {
      if (replies.length === 0) {
        const received = await process.receive(this.options.limits.wallSeconds * 1000);
        replies = Array.isArray(received)
          ? received.map(readReply).reverse()
          : [readEnding(received, run.script, this.options.limits)];
      }
      const reply = replies.pop();
      if (reply) answered.push([run, reply]);
      if (!reply || reply.isFatal) {
        await process.stop();
        break;
      }
    }
    this.#runningSince = undefined;
    process.rest();
    return answered;
  }

  #newScripts(runs: readonly ScriptRun[]): Script[] {
    const scripts: Script[] = [];
    for (const { script } of runs) {
      if (this.#defined.get(script.file) === script) continue;
      this.#defined.set(script.file, script);
      scripts.push({ ...script, names: [...new Set(script.names)] });
    }
    return scripts;
  }

  async #warmProcess(): Promise<PythonProcess> {
    if (this.#process?.isAlive) return this.#process;

    const process = new PythonProcess(this.options);
    this.#process = process;
    this.#defined = new Map();
    const greeting = await process.receive(START_TIMEOUT_MS);
    // No script has run yet, so this is the machine's fault, and must not fail an attempt.
    if (!Array.isArray(greeting)) throw new Error(`Python did not start: ${greeting.report}`);
    this.#gap = Greeting.parse(JSON.parse(greeting.join())).gap;
    return process;
  }
}
