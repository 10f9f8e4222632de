import { readFileSync } from 'node:fs';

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
  const list = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8');
  return list.split(' ').filter(Boolean).map(Number);
}

const MS_PER_TICK = 10;

/** The processor time that a process and its children have used so far, on Linux. */
export function cpuMs(pid: number): number {
  // The four times are the 12th to 15th fields after the name, which may hold spaces.
  const ticks = [pid, ...childrenOf(pid)].flatMap(
    (each) => statOf(each).split(') ').at(-1)?.split(' ').slice(11, 15).map(Number) ?? [],
  );
  return MS_PER_TICK * ticks.reduce((sum, each) => sum + each, 0);
}

/** Empty for a process that has just ended. */
function statOf(pid: number): string {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8');
  } catch {
    return '';
  }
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
