import type { Machine } from './machine.ts';

export const MOST_PROCESSES = 16;
/** Each further process also adds its timers' statements, so a larger number is left to a person. */
const MOST_BY_DEFAULT = 8;
/** The demo has one API process, which one worker keeps up with. */
const MOST_IN_DEMO = 2;
/** A process under load, with its Python interpreters and its share of Postgres. */
const BYTES_PER_PROCESS = 1e9;

export type Role = 'api' | 'worker';

/** The default number of processes. One core is left to Postgres and Python. */
export function countFor({ cores, memoryBytes }: Machine, { demo }: { demo: boolean }): number {
  const fitting = Math.floor(Math.min(cores - 1, memoryBytes / BYTES_PER_PROCESS));
  return Math.max(1, Math.min(fitting, demo ? MOST_IN_DEMO : MOST_BY_DEFAULT));
}

/** The role of each of two or more processes. The demo's site keeps its results in one's memory. */
export function rolesOf(count: number, { demo }: { demo: boolean }): Role[] {
  const apis = demo ? 1 : Math.ceil(count / 2);
  return Array.from({ length: count }, (_, index) => (index < apis ? 'api' : 'worker'));
}
