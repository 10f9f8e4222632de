import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import type { Owner } from './owner.ts';

/** Stored data opens only with the major version that made it. */
const MAJOR = 17;
/** Debian keeps the server's programs off PATH. */
const DEBIAN = `/usr/lib/postgresql/${MAJOR}/bin`;
/** These are all that we need, since the migrations use no extension. */
const PROGRAMS = ['pg_ctl', 'initdb', 'postgres'];

/** The folder of a PostgreSQL that is installed on this machine and can serve our data. */
export async function machineBinaries(owner: Owner | undefined): Promise<string | undefined> {
  // A relative folder would be another one from the data folder, where the programs start.
  const onPath = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  for (const folder of [...onPath, DEBIAN]) {
    if (await isUsable(folder, owner)) return folder;
  }
  return undefined;
}

async function isUsable(folder: string, owner: Owner | undefined): Promise<boolean> {
  const programs = PROGRAMS.map((name) => join(folder, name));
  if (!programs.every(existsSync)) return false;
  for (const program of programs) {
    if ((await majorOf(program, owner)) !== MAJOR) return false;
  }
  return true;
}

/** Undefined if the owner cannot run it. */
async function majorOf(program: string, owner: Owner | undefined): Promise<number | undefined> {
  try {
    const options = { ...owner, cwd: '/', env: {} };
    const { stdout } = await promisify(execFile)(program, ['--version'], options);
    return Number(/\(PostgreSQL\) (\d+)\./.exec(stdout)?.[1]);
  } catch {
    return undefined;
  }
}
