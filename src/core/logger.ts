import { destination, type Logger, pino, stdTimeFunctions } from 'pino';

export type { Logger };

/** Writes JSON lines to standard error, which leaves standard output to the commands. */
export function createLogger(level: string): Logger {
  return pino(
    {
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    // A write for each line would cost a busy process a twentieth of its time. An exit flushes the rest.
    destination({ dest: 2, sync: false, minLength: 4096, periodicFlush: 100 }),
  );
}

const REPEAT_AFTER_MS = 30_000;

/** Warns of a fault at most twice a minute, however often a retry loop meets it. */
export function outageLogger(log: Logger): (message: string) => void {
  const loggedAt = new Map<string, number>();
  return (message) => {
    const now = performance.now();
    for (const [old, at] of loggedAt) if (now - at > REPEAT_AFTER_MS) loggedAt.delete(old);
    if (loggedAt.has(message)) return;
    loggedAt.set(message, now);
    log.warn(message);
  };
}
