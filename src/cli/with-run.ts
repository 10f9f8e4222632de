import { createLogger } from '../core/logger.ts';
import type { Run } from './open-core.ts';
import { readSettings } from './settings.ts';
import { Teardown } from './teardown.ts';

/** Runs a command with its settings, and closes what it opened, however it ends. */
export async function withRun(command: (run: Run) => Promise<void>): Promise<void> {
  const settings = readSettings(process.env);
  const teardown = new Teardown();
  try {
    await command({ settings, teardown, log: createLogger(settings.GRADELINE_LOG_LEVEL) });
  } finally {
    await teardown.run();
  }
}
