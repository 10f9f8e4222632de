import { mkdtemp, open, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Teardown } from '../../src/cli/teardown.ts';

export interface Scratch {
  dataDir: string;
  /** A descriptor. The processes log as they would in use, since that has its cost too. */
  log: number;
  teardown: Teardown;
}

/** Gives the work a folder, and leaves nothing of it behind. */
export async function inScratch<Result>(
  work: (scratch: Scratch) => Promise<Result>,
): Promise<Result> {
  const teardown = new Teardown();
  // Postgres would outlive a Ctrl-C.
  const interrupt = (): void => void teardown.run().finally(() => process.exit(130));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const dataDir = await mkdtemp(join(tmpdir(), 'gradeline-bench-'));
    teardown.add(() => rm(dataDir, { recursive: true }));
    const logPath = join(dataDir, 'log');
    const log = await open(logPath, 'a');
    teardown.add(() => log.close().then(() => showErrors(logPath)));
    return await work({ dataDir, log: log.fd, teardown });
  } finally {
    await teardown.run();
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}

const EXPECTED = /^\{"level":"(info|warn)"|"type":"DatabaseUnavailable"/;

async function showErrors(logPath: string): Promise<void> {
  const lines = (await readFile(logPath, 'utf8')).split('\n');
  const errors = lines.filter((line) => line !== '' && !EXPECTED.test(line));
  if (errors.length > 0) console.error(`The processes logged ${errors.length} errors, first:`);
  for (const line of errors.slice(0, 5)) console.error(line.slice(0, 600));
}
