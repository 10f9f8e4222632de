import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packagePath } from '#platform/files/package-path.ts';

const run = (command: string, args: string[]) =>
  promisify(execFile)(command, args, { cwd: packagePath() });

test('the types are what "npm run schemas" makes', async () => {
  const { stdout } = await run('npm', ['run', '--silent', 'admin-types']);
  expect(await readFile(packagePath('schemas/admin-api.d.ts'), 'utf8')).toBe(stdout);
});

test('the built types take right calls, and refuse wrong ones', async () => {
  const options = ['--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext'];
  const compiled = await run(packagePath('node_modules/.bin/tsc'), [
    ...options,
    'test/sdk/admin-calls.ts',
  ]).catch((failure) => failure);
  expect(compiled.stdout + compiled.stderr).toBe('');
});
