import { type Logger, pino, stdTimeFunctions } from 'pino';
import { LogOutput } from './log-output.ts';

export type { Logger };

const standardError = new LogOutput(2, (dropped) => {
  createLogger('warn').warn(
    `${dropped} lines of this log were dropped, as it could not be written.`,
  );
});
process.once('exit', () => standardError.finish());

/** Writes JSON lines to standard error, which leaves standard output to the commands. */
export function createLogger(level: string): Logger {
  return pino(
    {
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    standardError,
  );
}

/** Adds a line of another process to this one's log. */
export function relayLine(line: string): void {
  standardError.write(`${line}\n`);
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
