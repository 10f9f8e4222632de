import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function onPath(...names: string[]) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

// Tests that need one of these are skipped without it. CI fails on any skipped test.
export const REDIS_SERVER = onPath('redis-server');
export const PHP = onPath('php');
export const TMUX = onPath('tmux');
export const OPENSSL = onPath('openssl');
export const PGBOUNCER = onPath('pgbouncer');
export const PROMTOOL = onPath('promtool');
export const TINYPROXY = onPath('tinyproxy');
export const CHROMIUM =
  process.env.CHROMIUM_PATH ?? onPath('chromium', 'chromium-browser', 'google-chrome');

/** Debian's Python, if it has numpy, scipy, sympy and matplotlib. */
export function scientificPython() {
  const probe = `from importlib.util import find_spec
assert all(map(find_spec, ["numpy", "scipy", "sympy", "matplotlib"]))`;
  return spawnSync('/usr/bin/python3', ['-c', probe]).status === 0 ? '/usr/bin/python3' : undefined;
}
