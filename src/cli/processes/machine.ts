import { readFile } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';

export interface Machine {
  cores: number;
  memoryBytes: number;
}

/** What this process may really use, which in a container is less than the host has. */
export async function readMachine(): Promise<Machine> {
  return {
    cores: Math.min(availableParallelism(), await readCpuQuota()),
    memoryBytes: Math.min(totalmem(), process.constrainedMemory() || Infinity),
  };
}

/**
 * The cores' worth of time that Linux's control groups allow, which Node 20 does not look at.
 * Infinite if there is no quota.
 */
export async function readCpuQuota(root = '/'): Promise<number> {
  const read = (...path: string[]): Promise<string> =>
    readFile(join(root, ...path), 'utf8').catch(() => '');

  const quotas: number[] = [];
  for (const line of (await read('proc/self/cgroup')).split('\n')) {
    const [, controllers, group = ''] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    // A group above may set the quota, and a container sees its own group as the topmost.
    for (const path of withAncestors(group)) {
      if (controllers === '') {
        const [time, period] = (await read('sys/fs/cgroup', path, 'cpu.max')).split(' ');
        quotas.push(Number(time) / Number(period));
      } else if (controllers?.split(',').includes('cpu')) {
        const micros = async (name: string): Promise<number> =>
          Number(await read('sys/fs/cgroup/cpu', path, `cpu.cfs_${name}_us`));
        quotas.push((await micros('quota')) / (await micros('period')));
      }
    }
  }
  // No quota is written as "max" or -1.
  return Math.min(...quotas.filter((quota) => quota > 0));
}

function withAncestors(group: string): string[] {
  const names = group.split('/');
  return names.map((_, index) => names.slice(0, index + 1).join('/'));
}
