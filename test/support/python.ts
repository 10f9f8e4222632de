import { inject } from 'vitest';
import { PythonPool } from '../../src/workers/python/pool.ts';

let pool: PythonPool | undefined;

/** The pool of the test file that is running. */
export function python() {
  return (pool ??= new PythonPool({ executable: inject('python') }));
}

export async function closePython() {
  await pool?.close();
  pool = undefined;
}
