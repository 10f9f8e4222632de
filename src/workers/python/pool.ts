import type { RunOptions, RunScripts, ScriptOutcome, ScriptRun } from '#quiz/scripts/scripts.ts';
import { Interpreter } from './interpreter.ts';
import { Lane } from './lane.ts';
import { SCRIPT_LIMITS } from './limits.ts';
import type { PythonOptions } from './process.ts';

export interface PoolOptions extends Partial<PythonOptions> {
  executable: string;
  /** How many idle interpreters stay warm. */
  size?: number;
}

/** Keeps a warm interpreter for each quiz in recent use. No two quizzes ever share one. */
export class PythonPool {
  /** The least recently used first. */
  readonly #lanes = new Map<string, Lane>();

  constructor(private readonly options: PoolOptions) {}

  runnerFor(quizKey: string): RunScripts {
    return (runs, options) => this.#run(quizKey, runs, options);
  }

  /** Lends `work` two interpreters that serve nothing else and end with it. */
  async withPair<Result>(
    work: (runners: [RunScripts, RunScripts]) => Promise<Result>,
  ): Promise<Result> {
    const [first, second] = [this.#newInterpreter(), this.#newInterpreter()];
    try {
      return await work([first.run.bind(first), second.run.bind(second)]);
    } finally {
      await Promise.all([first.stop(), second.stop()]);
    }
  }

  /** What the kernel's confinement lacks here, or null if it is whole. */
  async confinementGap(): Promise<string | null> {
    const interpreter = this.#newInterpreter();
    try {
      return await interpreter.confinementGap();
    } finally {
      await interpreter.stop();
    }
  }

  async close(): Promise<void> {
    const lanes = [...this.#lanes.values()];
    this.#lanes.clear();
    await Promise.all(lanes.map((lane) => lane.interpreter.stop()));
  }

  async #run(
    quizKey: string,
    runs: readonly ScriptRun[],
    options?: RunOptions,
  ): Promise<ScriptOutcome[]> {
    try {
      return await this.#laneFor(quizKey).run(runs, options);
    } finally {
      await this.#trim();
    }
  }

  #laneFor(quizKey: string): Lane {
    const lane = this.#lanes.get(quizKey) ?? new Lane(this.#newInterpreter());
    this.#lanes.delete(quizKey);
    this.#lanes.set(quizKey, lane);
    return lane;
  }

  #newInterpreter(): Interpreter {
    return new Interpreter({ limits: SCRIPT_LIMITS, allowsUnconfined: false, ...this.options });
  }

  async #trim(): Promise<void> {
    const { size = 16 } = this.options;
    for (const [quizKey, lane] of this.#lanes) {
      if (this.#lanes.size <= size) return;
      if (!lane.isIdle) continue;
      this.#lanes.delete(quizKey);
      await lane.interpreter.stop();
    }
  }
}
