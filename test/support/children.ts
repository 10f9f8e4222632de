import { childrenOf } from '../../bench/support/measure.ts';

/** Lists the processes started from now on. An earlier file of this worker may have left one, as esbuild does. */
export function watchChildren() {
  const earlier = new Set(childrenOf(process.pid));
  return () => childrenOf(process.pid).filter((pid) => !earlier.has(pid));
}
