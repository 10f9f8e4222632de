import { setImmediate } from 'node:timers/promises';
import {
  InterpreterBusy,
  type RunOptions,
  type ScriptOutcome,
  type ScriptRun,
} from '#quiz/scripts/scripts.ts';
import type { Interpreter } from './interpreter.ts';

/** Longer waits would let one looping quiz fill all of a worker's slots. */
const PATIENCE_MS = 500;

/** Calls go to Python together for as long as, at the last pace, they will take no more than this. */
const TRIP_MS = 50;

interface Call {
  runs: readonly ScriptRun[];
  options: RunOptions;
  resolve: (outcomes: ScriptOutcome[]) => void;
  reject: (error: unknown) => void;
}

/** The line of calls to one interpreter. A trip to it costs more than a quick script, so they share trips. */
export class Lane {
  readonly #line: Call[] = [];
  #isServing = false;
  #msPerRun = Infinity;

  constructor(readonly interpreter: Interpreter) {}

  get isIdle(): boolean {
    return !this.#isServing;
  }

  run(runs: readonly ScriptRun[], options: RunOptions = {}): Promise<ScriptOutcome[]> {
    return new Promise((resolve, reject) => {
      this.#line.push({ runs, options, resolve, reject });
      if (this.#isServing) this.#turnAwayIfStuck();
      else void this.#serve();
    });
  }

  async #serve(): Promise<void> {
    this.#isServing = true;
    const watch = setInterval(() => this.#turnAwayIfStuck(), PATIENCE_MS / 5).unref();
    await setImmediate();
    while (this.#line.length > 0) await this.#makeTrip(this.#takeCalls());
    clearInterval(watch);
    this.#isServing = false;
  }

  #turnAwayIfStuck(): void {
    if (this.interpreter.runningForMs <= PATIENCE_MS) return;
    for (const { reject } of this.#line.splice(0)) reject(new InterpreterBusy());
  }

  #takeCalls(): Call[] {
    const givesUp = this.#line[0]?.options.givesUp;
    let ms = 0;
    const end = this.#line.findIndex(({ runs, options }, index) => {
      ms += runs.length * this.#msPerRun;
      return index > 0 && !(ms <= TRIP_MS && options.givesUp === givesUp);
    });
    return this.#line.splice(0, end === -1 ? this.#line.length : end);
  }

  async #makeTrip(calls: Call[]): Promise<void> {
    const runs = calls.flatMap((call) => call.runs);
    const startedAt = performance.now();
    let outcomes: ScriptOutcome[];
    try {
      outcomes = await this.interpreter.run(runs, calls[0]?.options);
    } catch (error) {
      for (const { reject } of calls) reject(error);
      return;
    }
    this.#msPerRun = (performance.now() - startedAt) / runs.length;

    for (const [index, call] of calls.entries()) {
      const own = outcomes.splice(0, call.runs.length);
      call.resolve(own);
      // Where the interpreter gave up, the outcomes of the later calls are not their own.
      if (call.options.givesUp && own.some(({ ok }) => !ok)) {
        this.#line.unshift(...calls.slice(index + 1));
        return;
      }
    }
  }
}
