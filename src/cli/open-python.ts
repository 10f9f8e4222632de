import { locatePython } from '../workers/python/locate.ts';
import { PythonPool } from '../workers/python/pool.ts';
import type { Run } from './with-run.ts';

/** Opens the pool of interpreters, and warns if the kernel cannot confine them. */
export async function openPython(
  { settings, teardown }: Run,
  { allowsUnconfined }: { allowsUnconfined: boolean },
): Promise<PythonPool> {
  const python = new PythonPool({
    executable: await locatePython(settings.GRADELINE_PYTHON),
    privateFolder: settings.GRADELINE_DATA_DIR,
    allowsUnconfined,
  });
  teardown.add(() => python.close());

  const gap = await python.confinementGap();
  if (gap !== null) {
    const consequence = allowsUnconfined
      ? 'They run with your rights, so use only quizzes that you trust.'
      : 'Quizzes with scripts are refused, unless you set GRADELINE_ALLOW_UNCONFINED=true.';
    console.error(`gradeline: warning: scripts cannot be confined here: ${gap}. ${consequence}`);
  }
  return python;
}
