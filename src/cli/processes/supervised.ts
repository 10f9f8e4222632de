import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { messageOf } from '#platform/errors.ts';
import { within } from '#platform/timing/within.ts';
import { CONNECTION, Report, ROLE_VARIABLE } from './messages.ts';
import type { Role } from './plan.ts';
import type { Taker } from './shared-port.ts';

/** Longer than a process takes to drain, even when all that it waits for hangs. */
const STOP_MS = 45_000;
const LAST_LINES_MS = 1000;

export interface Launch {
  /** Adds to the supervisor's own. */
  environment: Record<string, string>;
  onLine: (line: string) => void;
}

/** One child process, as its supervisor sees it. It runs the supervisor's own command line. */
export class Supervised implements Taker {
  /** Undefined once it is ready, or else a sentence on why it never will be. */
  readonly started: Promise<string | undefined>;
  /** How it ended, such as "signal SIGKILL". */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  #answerOffer: ((isTaken: boolean) => void) | undefined;

  constructor(role: Role, { environment, onLine }: Launch) {
    const [, program = '', ...args] = process.argv;
    const child = fork(program, args, {
      env: { ...process.env, ...environment, [ROLE_VARIABLE]: role },
      // Only one process writes to the log, since a long write to a shared pipe is not atomic.
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
    });
    this.#child = child;

    const lines = child.stderr && createInterface(child.stderr).on('line', onLine);
    const allRead = new Promise((resolve) => lines?.once('close', resolve));
    this.ended = new Promise<string>((resolve) => {
      child.once('exit', (code, signal) =>
        resolve(signal ? `signal ${signal}` : `exit code ${String(code)}`),
      );
      child.on('error', (error) => {
        if (child.pid === undefined) resolve(messageOf(error));
      });
    }).then(async (how) => {
      this.#answerOffer?.(false);
      await within(LAST_LINES_MS, allRead).catch(() => undefined);
      return how;
    });

    this.started = new Promise((resolve) => {
      child.on('message', (message) => {
        const report = Report.safeParse(message).data;
        if (report?.type === 'ready') resolve(undefined);
        else if (report?.type === 'failed') resolve(report.message);
        else if (report) this.#answerOffer?.(report.type === 'taken');
      });
      void this.ended.then((how) => resolve(`The ${role} process ended as it started (${how}).`));
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  offer(socket: Socket): Promise<boolean> {
    return new Promise((resolve) => {
      this.#answerOffer = resolve;
      // Our copy stays open, so that the connection can go to another if this one dies first.
      this.#child.send(CONNECTION, socket, { keepOpen: true }, (error) => {
        if (error) resolve(false);
      });
    });
  }

  /** Lets it finish what is under way, and kills it if it does not end. */
  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    await within(STOP_MS, this.ended).catch(() => this.#child.kill('SIGKILL'));
    await this.ended;
  }
}
