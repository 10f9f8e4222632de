import { createLogger, type Logger } from '#platform/logging/logger.ts';
import { readSettings, type Settings } from './settings.ts';
import { Teardown } from './teardown.ts';

/** What a command has to hand. */
export interface Run {
  settings: Settings;
  log: Logger;
  teardown: Teardown;
  /** What the embedded Postgres must allow, if that is more than usual. */
  embeddedConnections?: number;
}

/** Runs a command with its settings, and closes what it opened, however it ends. */
export async function withRun(
  command: (run: Run) => Promise<void>,
  defaults: NodeJS.ProcessEnv = {},
): Promise<void> {
  const settings = readSettings({ ...defaults, ...process.env });
  const teardown = new Teardown();
  try {
    await command({ settings, teardown, log: createLogger(settings.GRADELINE_LOG_LEVEL) });
  } finally {
    await teardown.run();
  }
}
