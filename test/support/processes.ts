import { execFileSync } from 'node:child_process';
import { request as send } from 'node:http';
import type { Client } from './client.ts';
import { request } from './http.ts';
import { until } from './until.ts';

/** The process ids of a role that `/metrics` shows, also of those that have just ended. */
export async function reportedPids({ url, token }: Client, role: string) {
  const { text } = await request('GET', `${url}/metrics`, { token });
  const series = new RegExp(`^gradeline_memory_bytes\\{process="${role} [^"]*:(\\d+)"`, 'gm');
  return [...text.matchAll(series)].map(([, pid]) => Number(pid));
}

/** Waits until this many of a role are alive and have reported. */
export function pidsOf(client: Client, role: string, count: number) {
  return until(`${count} ${role} processes have reported`, async () => {
    const pids = (await reportedPids(client, role).catch(() => [])).filter(isAlive);
    return pids.length === count && pids;
  });
}

/** One that has ended, and that no parent has collected yet, is not. */
export function isAlive(pid: number) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).includes(
      'Z',
    );
  } catch {
    return false;
  }
}

/** The status of a GET on a connection of its own. */
export function freshStatus(url: string, headers: Record<string, string> = {}) {
  return new Promise<number>((resolve, reject) => {
    send(url, { agent: false, headers }, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end();
  });
}
