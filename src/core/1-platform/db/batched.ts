import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { within } from '../timing/within.ts';
import { DatabaseUnavailable } from './database.ts';

// A round trip to Postgres costs more than most of our statements do. So calls of one kind
// that arrive while a trip is under way share the next. An idle process makes no one wait.

const LARGEST_BATCH = 500;
/** A crowd's next trip waits for as long as more keep coming, up to a limit. */
const GATHER_MS = { lull: 5, most: 40 };
/** After this long, a batch that is stuck no longer holds back the next. */
const PATIENCE_MS = 100;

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
  const linesOf = new WeakMap<Context, Map<unknown, Call<Input, Output>[]>>();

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
    for (const [index, call] of calls.entries()) {
      if (outputs[index] === undefined && calls.length > 1) void serve(context, [call]);
      else call.resolve(outputs[index]);
    }
  }

  async function work(
    context: Context,
    line: Call<Input, Output>[],
    close: () => void,
  ): Promise<void> {
    do {
      await setImmediate();
      const batch = take(line, keyOf && (({ input }) => keyOf(input)));
      const leftAt = performance.now();
      await within(PATIENCE_MS, serve(context, batch)).catch(() => undefined);
      // Calls that came together are a sign of a crowd, and more of it is worth waiting for.
      if (batch.length > 1) await gather(line, leftAt + GATHER_MS.most);
    } while (line.length > 0);
    close();
  }

  return (context, input) =>
    new Promise((resolve, reject) => {
      const lines = linesOf.get(context) ?? new Map<unknown, Call<Input, Output>[]>();
      const group = groupOf?.(input);
      const line = lines.get(group) ?? [];
      line.push({ input, resolve, reject });
      if (lines.has(group)) return;
      linesOf.set(context, lines.set(group, line));
      void work(context, line, () => lines.delete(group));
    });
}

async function gather(line: readonly unknown[], latest: number): Promise<void> {
  let seen = -1;
  while (line.length > seen && line.length < LARGEST_BATCH && performance.now() < latest) {
    seen = line.length;
    await sleep(GATHER_MS.lull);
  }
}

/** The first in line, but for those whose key has come before. */
function take<Item>(line: Item[], keyOf: ((item: Item) => unknown) | undefined): Item[] {
  const head = line.splice(0, LARGEST_BATCH);
  if (!keyOf) return head;
  const keys = new Set<unknown>();
  const repeats = new Set(head.filter((item) => keys.size === keys.add(keyOf(item)).size));
  line.unshift(...repeats);
  return head.filter((item) => !repeats.has(item));
}
