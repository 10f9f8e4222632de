import { execFileSync } from 'node:child_process';

/** Keeps the files' owner, which Node's own copy does not. Under root, Postgres runs as another. */
export function copyDataDir(from: string, to: string) {
  execFileSync('cp', ['-a', from, to]);
}
