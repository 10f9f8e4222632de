import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

export async function timeMs(work: () => unknown): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

export function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] ?? NaN;
}

export function percentiles(
  ms: readonly number[],
): Record<'count' | 'median' | 'p95' | 'p99', number> {
  const at = (share: number): number => +percentile(ms, share).toFixed(1);
  return { count: ms.length, median: at(0.5), p95: at(0.95), p99: at(0.99) };
}

/** A process's resident memory now (`VmRSS`) or at its peak (`VmHWM`), on Linux. */
export function memoryMb(pid: number, kind: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${kind}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
}

/** Those that its main thread started, on Linux. */
export function childrenOf(pid: number): number[] {
  return readProc(`${pid}/task/${pid}/children`).split(' ').filter(Boolean).map(Number);
}

export function familyOf(pid: number): number[] {
  return [pid, ...childrenOf(pid).flatMap(familyOf)];
}

const MS_PER_TICK = 10;

/** The processor time that these processes and their ended children have used so far, on Linux. */
export function cpuMs(pids: readonly number[]): number {
  // The four times are the 12th to 15th fields after the name, which may hold spaces.
  const ticks = pids.flatMap(
    (pid) => readProc(`${pid}/stat`).split(') ').at(-1)?.split(' ').slice(11, 15).map(Number) ?? [],
  );
  return MS_PER_TICK * ticks.reduce((sum, each) => sum + each, 0);
}

/** The memory of these processes, in which each shared page counts once, on Linux. */
export function pssMb(pids: readonly number[]): number {
  const kb = pids.map((pid) =>
    Number(/^Pss:\s+(\d+)/m.exec(readProc(`${pid}/smaps_rollup`))?.[1] ?? 0),
  );
  return kb.reduce((sum, each) => sum + each, 0) / 1024;
}

/** Empty for a process that has just ended. */
function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

export const GENERATOR = "the load generator's share of the cores";

/** Answers with a function that says what share of all the cores this process has used since. */
export function generatorShare(): () => number {
  const [startedAt, before] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / (performance.now() - startedAt) / availableParallelism();
  };
}

/** Prints whether a target is met, and makes the run fail if it is not. */
export function judge(target: string, isMet: boolean): void {
  console.log(`${isMet ? 'met   ' : 'MISSED'}  ${target}`);
  if (!isMet) process.exitCode = 1;
}

export function judgeMemory(programs: readonly { peakMb: number }[]): void {
  const peaks = programs.map(({ peakMb }) => peakMb);
  judge(`each process stays under 400 MB (${peaks.join(', ')})`, Math.max(...peaks) < 400);
}
