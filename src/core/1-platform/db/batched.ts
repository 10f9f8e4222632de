import { performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import { untilIdle } from '../timing/idle.ts';
import { within } from '../timing/within.ts';
import { DatabaseUnavailable } from './database.ts';

// A round trip to Postgres costs more than most of our statements do. So calls of one kind
// that arrive while a trip is under way share the next. An idle process makes no one wait.

const LARGEST_BATCH = 500;
const GATHER_MS = 10;
/** So many calls are worth a trip, unless the last batch was larger. */
const WORTH_A_TRIP = 8;
/** A process that is this busy gains more from fewer trips than from sooner ones. */
const BUSY = { share: 0.7, gatherMs: 40 };
/** After this long, a batch that is stuck no longer holds back the next. */
const PATIENCE_MS = 100;

/** Node accepts one connection in each turn of its loop, so long turns would lock newcomers out. */
const ANSWERS_A_TURN = 8;

/** Answers in the order of the inputs. In a batch of several, undefined means "try this one alone". */
type Run<Context, Input, Output> = (
  context: Context,
  inputs: [Input, ...Input[]],
) => Promise<(Output | undefined)[]>;

interface Options<Input> {
  /** Only inputs of one group share a batch. */
  groupOf?: (input: Input) => unknown;
  /** Inputs with the same key never do. */
  keyOf?: (input: Input) => unknown;
}

interface Call<Input, Output> {
  input: Input;
  resolve: (output: Output | undefined) => void;
  reject: (error: unknown) => void;
}

/**
 * Turns work on many inputs into a function of one. Each call is run after it was made and answered
 * after its commit, and no call fails by another's fault. `run` must do all of its work or none.
 */
export function batched<Context extends object, Input, Output>(
  run: Run<Context, Input, Output>,
  { groupOf, keyOf }: Options<Input> = {},
): (context: Context, input: Input) => Promise<Output | undefined> {
  const linesOf = new WeakMap<Context, Map<unknown, Line<Call<Input, Output>>>>();

  async function serve(context: Context, [first, ...others]: Call<Input, Output>[]): Promise<void> {
    if (!first) return;
    const calls = [first, ...others];
    let outputs: (Output | undefined)[] = [];
    try {
      outputs = await run(context, [first.input, ...others.map(({ input }) => input)]);
    } catch (error) {
      if (others.length === 0 || error instanceof DatabaseUnavailable) {
        for (const { reject } of calls) reject(error);
        return;
      }
    }
    void answer(context, calls, outputs);
  }

  async function answer(
    context: Context,
    calls: Call<Input, Output>[],
    outputs: (Output | undefined)[],
  ): Promise<void> {
    for (const [index, call] of calls.entries()) {
      if (index > 0 && index % ANSWERS_A_TURN === 0) await setImmediate();
      if (outputs[index] === undefined && calls.length > 1) void serve(context, [call]);
      else call.resolve(outputs[index]);
    }
  }

  async function work(
    context: Context,
    line: Line<Call<Input, Output>>,
    close: () => void,
  ): Promise<void> {
    let before = performance.eventLoopUtilization();
    do {
      await setImmediate();
      const batch = line.take(keyOf && (({ input }) => keyOf(input)));
      const leftAt = performance.now();
      await within(PATIENCE_MS, serve(context, batch)).catch(() => undefined);
      // Calls that came together are a sign of a crowd, and more of it is worth waiting for.
      if (batch.length === 1) continue;
      const isBusy = performance.eventLoopUtilization(before).utilization > BUSY.share;
      before = performance.eventLoopUtilization();
      await (isBusy
        ? untilIdle(leftAt + BUSY.gatherMs, () => line.length >= LARGEST_BATCH)
        : line.gather(Math.max(batch.length, WORTH_A_TRIP), leftAt + GATHER_MS));
    } while (line.length > 0);
    close();
  }

  return (context, input) =>
    new Promise((resolve, reject) => {
      const lines = linesOf.get(context) ?? new Map<unknown, Line<Call<Input, Output>>>();
      const group = groupOf?.(input);
      const line = lines.get(group) ?? new Line();
      line.push({ input, resolve, reject });
      if (lines.has(group)) return;
      linesOf.set(context, lines.set(group, line));
      void work(context, line, () => lines.delete(group));
    });
}

class Line<Item> {
  readonly #items: Item[] = [];
  #gathering: { count: number; end: () => void } | undefined;

  get length(): number {
    return this.#items.length;
  }

  push(item: Item): void {
    if (this.#items.push(item) === this.#gathering?.count) this.#gathering.end();
  }

  /** Waits until so many stand in line, but not past a moment. */
  async gather(count: number, until: number): Promise<void> {
    const ms = until - performance.now();
    if (this.length >= count || ms <= 0) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((end) => {
      this.#gathering = { count, end };
      timer = setTimeout(end, ms);
    });
    clearTimeout(timer);
    this.#gathering = undefined;
  }

  /** The first in line, but for those whose key has come before. */
  take(keyOf: ((item: Item) => unknown) | undefined): Item[] {
    const head = this.#items.splice(0, LARGEST_BATCH);
    if (!keyOf) return head;
    const keys = new Set<unknown>();
    const repeats = new Set(head.filter((item) => keys.size === keys.add(keyOf(item)).size));
    this.#items.unshift(...repeats);
    return head.filter((item) => !repeats.has(item));
  }
}
