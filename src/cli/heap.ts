import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const LOOK_EVERY_MS = 1000;

/** Below this, collecting would cost more time than the memory is worth. */
const LEAST_PERCENT = 15;

/**
 * Has V8 collect the old objects once they have grown by about so much. Left alone on a large
 * machine, it waits until they are four times what is live. A fixed share would be too eager for
 * a small heap, or too lax for a hall's.
 */
export function limitGarbage(megabytes: number): void {
  function adjust(): void {
    const percent = Math.round((100 * megabytes * 2 ** 20) / getHeapStatistics().used_heap_size);
    setFlagsFromString(`--heap-growing-percent=${Math.max(percent, LEAST_PERCENT)}`);
  }
  setInterval(adjust, LOOK_EVERY_MS).unref();
}
