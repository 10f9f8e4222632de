// Lets `npm start` and `npm test` work on a fresh clone: installs and builds, if either is needed.
// It runs before any dependency is there, so it uses Node alone.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

/** @type {(path: string) => number} */
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(folder: string) => string[]} */
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));

/** @type {(command: string) => void} */
function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

const INSTALLED = 'node_modules/.package-lock.json';
const BUILT_LAST = 'dist/assets/site.css';

if (changedAt('package-lock.json') > changedAt(INSTALLED)) {
  console.log('Installing dependencies…');
  run('npm ci --include=dev --no-audit --no-fund');
}

const sources = [INSTALLED, ...['src', 'examples', 'scripts'].flatMap(filesIn)];
if (sources.some((path) => changedAt(path) > changedAt(BUILT_LAST))) run('node scripts/build.js');
