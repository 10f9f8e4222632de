import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { SetupError } from '#platform/errors.ts';

const OLDEST_MINOR = 9;
const PROBE = 'import sys; print(sys.executable); print("%d.%d" % sys.version_info[:2])';

/** The real interpreter behind a command, since a shim such as pyenv's costs 0.3 s at each start. */
export async function locatePython(command: string): Promise<string> {
  const remedy = `Install Python 3.${OLDEST_MINOR} or later, or set GRADELINE_PYTHON to its path.`;
  const answer = await promisify(execFile)(command, ['-c', PROBE], { timeout: 20_000 }).then(
    ({ stdout }) => /^(.+?)\r?\n(\d+)\.(\d+)\s*$/.exec(stdout),
    () => null,
  );
  if (!answer) throw new SetupError(`Python was not found as "${command}". ${remedy}`);

  const [, executable = command, major, minor] = answer;
  if (Number(major) < 3 || (Number(major) === 3 && Number(minor) < OLDEST_MINOR)) {
    throw new SetupError(`"${command}" is Python ${[major, minor].join('.')}. ${remedy}`);
  }
  return executable;
}
