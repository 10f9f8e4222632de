import type { RunOptions, Script, ScriptOutcome, ScriptRun } from '#quiz/scripts/scripts.ts';
import type { PythonOptions } from './process.ts';
import type { Template } from './replies.ts';
import { Runner } from './runner.ts';

/**
 * Runs one quiz's scripts, so that no run can change what another gives. Plain scripts share a
 * warm process. Any other is referred to a template, which forks for each run.
 */
export class Interpreter {
  readonly #runners = new Map<Template | undefined, Runner>();
  readonly #templates = new WeakMap<Script, Template>();
  #runningSince: number | undefined;

  constructor(private readonly options: PythonOptions) {}

  /** How long the scripts of the present call have been running. */
  get runningForMs(): number {
    return this.#runningSince === undefined ? 0 : performance.now() - this.#runningSince;
  }

  /** Not to be called while a call is under way. */
  run(runs: readonly ScriptRun[], options: RunOptions = {}): Promise<ScriptOutcome[]> {
    return this.#run(runs, options).finally(() => (this.#runningSince = undefined));
  }

  /** What the kernel's confinement lacks here, or null if it is whole. */
  confinementGap(): Promise<string | null> {
    return this.#runner(undefined).warmUp();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#runners.values()].map((runner) => runner.stop()));
  }

  async #run(runs: readonly ScriptRun[], { givesUp }: RunOptions): Promise<ScriptOutcome[]> {
    const outcomes: ScriptOutcome[] = [];
    for (let next = runs[0]; next; next = runs[outcomes.length]) {
      const template = this.#templates.get(next.script);
      const batch = template ? [next] : this.#leadingPlain(runs.slice(outcomes.length));
      const runner = this.#runner(template);
      if (!runner.isWarm) {
        // Starting is no script's slowness.
        this.#runningSince = undefined;
        await runner.warmUp();
      }
      this.#runningSince ??= performance.now();

      for (const [{ script }, reply] of await runner.exchange(batch)) {
        if ('template' in reply) {
          this.#templates.set(script, reply.template);
          break;
        }
        const { outcome, isFatal } = reply;
        outcomes.push(outcome);
        if (isFatal && givesUp) return runs.map((_, index) => outcomes[index] ?? outcome);
      }
    }
    return outcomes;
  }

  #leadingPlain(runs: ScriptRun[]): ScriptRun[] {
    const end = runs.findIndex(({ script }) => this.#templates.has(script));
    return end === -1 ? runs : runs.slice(0, end);
  }

  #runner(template: Template | undefined): Runner {
    const runner = this.#runners.get(template) ?? new Runner(this.options, template);
    this.#runners.set(template, runner);
    return runner;
  }
}
