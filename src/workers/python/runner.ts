import { z } from 'zod';
import type { Script, ScriptRun } from '#quiz/scripts/scripts.ts';
import { type PythonOptions, PythonProcess } from './process.ts';
import {
  readEnding,
  readReferral,
  readReply,
  type Referral,
  refusal,
  type Reply,
  type Template,
} from './replies.ts';

/** Ample for a busy machine to import the scientific packages. */
const START_TIMEOUT_MS = 120_000;

const Greeting = z.object({ gap: z.string().nullable() });

/** Speaks to a warm `runner.py`, and replaces its process when a script ruins it. */
export class Runner {
  #process: PythonProcess | undefined;
  #defined = new Map<string, Script>();
  #gap: string | null = null;

  constructor(
    private readonly options: PythonOptions,
    private readonly template: Template | undefined,
  ) {}

  get isWarm(): boolean {
    return this.#process?.isAlive ?? false;
  }

  /** Answers the runs up to the first that is fatal, or is referred to a template. */
  async exchange(runs: readonly ScriptRun[]): Promise<[ScriptRun, Reply | Referral][]> {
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

    const answered: [ScriptRun, Reply | Referral][] = [];
    let replies: (Reply | Referral)[] = [];
    for (const run of runs) {
      if (replies.length === 0) replies = (await this.#receive(process, run.script)).reverse();
      const reply = replies.pop();
      if (!reply) break;
      answered.push([run, reply]);
      if ('template' in reply) break;
      // In a template, it is only the fork that was ruined.
      if (reply.isFatal && !this.template) await process.stop();
      if (reply.isFatal) break;
    }
    process.rest();
    return answered;
  }

  /** Starts the process if need be, and says what its confinement lacks. */
  async warmUp(): Promise<string | null> {
    await this.#warmProcess();
    return this.#gap;
  }

  async stop(): Promise<void> {
    await this.#process?.stop();
  }

  async #receive(process: PythonProcess, script: Script): Promise<(Reply | Referral)[]> {
    const { limits } = this.options;
    const received = await process.receive(limits.wallSeconds * 1000);
    if (!Array.isArray(received)) return [readEnding(received, script, limits)];
    // A fork that could refer its run onwards would keep it going for ever.
    return received.map((line) => (this.template ? null : readReferral(line)) ?? readReply(line));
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

    const process = new PythonProcess(this.options, this.template);
    this.#process = process;
    this.#defined = new Map();
    const greeting = await process.receive(START_TIMEOUT_MS);
    // No script has run yet, so this is the machine's fault, and must not fail an attempt.
    if (!Array.isArray(greeting)) throw new Error(`Python did not start: ${greeting.report}`);
    this.#gap = Greeting.parse(JSON.parse(greeting.join())).gap;
    return process;
  }
}
