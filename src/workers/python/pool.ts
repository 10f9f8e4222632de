import { setTimeout as sleep } from 'node:timers/promises';
import {
  InterpreterBusy,
  type RunOptions,
  type RunScripts,
  type ScriptOutcome,
  type ScriptRun,
} from '#quiz/scripts/scripts.ts';
import { Interpreter } from './interpreter.ts';
import { SCRIPT_LIMITS } from './limits.ts';
import type { PythonOptions } from './process.ts';

export interface PoolOptions extends Partial<PythonOptions> {
  executable: string;
  /** How many idle interpreters stay warm. */
  size?: number;
}

interface Lane {
  interpreter: Interpreter;
  users: number;
  /** Settles when the call under way ends. */
  turn: Promise<unknown> | undefined;
}

/** Longer waits would let one looping quiz fill all of a worker's slots. */
const PATIENCE_MS = 500;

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
    const lane = this.#laneFor(quizKey);
    lane.users += 1;
    try {
      while (lane.turn) {
        if (lane.interpreter.runningForMs > PATIENCE_MS) throw new InterpreterBusy();
        await Promise.race([lane.turn, sleep(PATIENCE_MS / 5, undefined, { ref: false })]);
      }
      const outcomes = lane.interpreter.run(runs, options).finally(() => (lane.turn = undefined));
      lane.turn = outcomes.catch(() => undefined);
      return await outcomes;
    } finally {
      lane.users -= 1;
      await this.#trim();
    }
  }

  #laneFor(quizKey: string): Lane {
    const lane = this.#lanes.get(quizKey) ?? {
      interpreter: this.#newInterpreter(),
      users: 0,
      turn: undefined,
    };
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
      if (lane.users > 0) continue;
      this.#lanes.delete(quizKey);
      await lane.interpreter.stop();
    }
  }
}
