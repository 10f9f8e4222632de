import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { packagePath } from '#platform/files/package-path.ts';
import type { ScriptLimits } from './limits.ts';

export interface PythonOptions {
  executable: string;
  limits: ScriptLimits;
  /** Holds secrets, so a process that could read it does not count as confined. */
  privateFolder?: string;
  /** Runs scripts even where the kernel cannot confine them. */
  allowsUnconfined: boolean;
}

/** Why a process gave no further line. */
export type Ending =
  | { cause: 'hung' | 'flooded'; report: string }
  | { cause: 'exited'; report: string; status: string };

/** Of the server's own environment, only what Python may need to start and to compute rightly. */
const PASSED_ON = [
  'LD_LIBRARY_PATH',
  'TMPDIR',
  'OPENBLAS_CORETYPE',
  'OPENBLAS_L2_SIZE',
  'MKL_CBWR',
  'NPY_DISABLE_CPU_FEATURES',
];

const ENVIRONMENT = {
  ...Object.fromEntries(PASSED_ON.map((name) => [name, process.env[name]])),
  PYTHONHASHSEED: '0',
  PYTHONUTF8: '1',
  PYTHONDONTWRITEBYTECODE: '1',
  OPENBLAS_NUM_THREADS: '1',
  OMP_NUM_THREADS: '1',
  MKL_NUM_THREADS: '1',
};

const LONGEST_REPORT = 8_000;
const IDLE_MS = 1000;
const TIME_TO_REPORT_MS = 2000;

/** A running `runner.py`, seen as lines in and lines out. Nothing that it writes is trusted. */
export class PythonProcess {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #closed: Promise<void>;
  #lines: string[] = [];
  #partial = '';
  #report = '';
  #expected = 1;
  #cause: 'hung' | 'flooded' | undefined;
  #ending: Ending | undefined;
  #idleTimer: NodeJS.Timeout | undefined;
  #isFrozen = false;
  #wake: (() => void) | undefined;

  constructor(
    private readonly options: PythonOptions,
    template: string | undefined,
  ) {
    const { executable, limits, privateFolder = null } = options;
    const settings = JSON.stringify({
      limits: {
        cpu_seconds: limits.cpuSeconds,
        memory_bytes: limits.memoryBytes,
        printed_characters: limits.printedCharacters,
      },
      private_folder: privateFolder,
      template,
      longest_reply: limits.replyBytes,
    });
    this.#child = spawn(executable, [packagePath('src/workers/python/runner.py'), settings], {
      env: ENVIRONMENT,
      cwd: '/',
      // Ctrl-C in the server's terminal must not fail the script that happens to be running.
      detached: true,
      windowsHide: true,
    });
    this.#child.stdout.setEncoding('latin1').on('data', (chunk: string) => this.#receive(chunk));
    this.#child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      if (this.#report.length < LONGEST_REPORT) this.#report += chunk;
    });
    // A broken pipe or a failed start is followed by `close`, which reports it.
    this.#child.stdin.on('error', () => undefined);
    this.#child.on('error', (error) => (this.#report += error.message));
    this.#closed = new Promise((resolve) => {
      this.#child.on('close', (code, signal) => {
        const status = signal ?? `exit code ${String(code)}`;
        this.#ending = { cause: this.#cause ?? 'exited', report: this.#report, status };
        this.#wake?.();
        resolve();
      });
    });
  }

  get isAlive(): boolean {
    return this.#ending === undefined && this.#cause === undefined;
  }

  send(request: unknown, expectedLines: number): void {
    clearTimeout(this.#idleTimer);
    if (this.#isFrozen) this.#signal('SIGCONT');
    this.#isFrozen = false;
    this.#expected = expectedLines;
    this.#child.stdin.write(`${JSON.stringify(request)}\n`);
  }

  /** The lines that have come, as soon as there is one; or why there will be none. */
  async receive(timeoutMs: number): Promise<string[] | Ending> {
    if (this.#lines.length === 0 && !this.#ending) {
      const timer = setTimeout(() => this.#interruptIfSilent(), timeoutMs);
      await new Promise<void>((resolve) => (this.#wake = resolve));
      clearTimeout(timer);
      this.#wake = undefined;
    }
    return this.#lines.length === 0 && this.#ending ? this.#ending : this.#lines.splice(0);
  }

  /** A script could leave code running after its answer, so a process that stays idle is frozen. */
  rest(): void {
    if (process.platform === 'win32') return;
    this.#idleTimer = setTimeout(() => (this.#isFrozen = this.#signal('SIGSTOP')), IDLE_MS);
    this.#idleTimer.unref();
  }

  async stop(): Promise<void> {
    this.#signal('SIGKILL');
    await this.#closed;
  }

  /** Signals the process and its fork, and says whether they were there. */
  #signal(signal: NodeJS.Signals): boolean {
    const { pid, exitCode, signalCode } = this.#child;
    if (pid === undefined || exitCode !== null || signalCode !== null) return false;
    if (process.platform === 'win32') return this.#child.kill(signal);
    try {
      return process.kill(-pid, signal);
    } catch {
      return false;
    }
  }

  #receive(chunk: string): void {
    if (this.#cause) return;
    const [first = '', ...rest] = chunk.split('\n');
    const lines = [this.#partial + first, ...rest];
    const tooLong = lines.findIndex((line) => line.length > this.options.limits.replyBytes);
    this.#partial = lines.pop() ?? '';

    // The lines before a flood are the answers of other runs.
    const sound = lines.slice(0, Math.min(this.#expected, tooLong === -1 ? Infinity : tooLong));
    this.#expected -= sound.length;
    this.#lines = this.#lines.concat(sound);
    if (tooLong !== -1 || sound.length < lines.length) {
      this.#cause = 'flooded';
      this.#signal('SIGKILL');
    }
    if (sound.length > 0) this.#wake?.();
  }

  #interruptIfSilent(): void {
    // Timers fire before pipes are read, so after a pause of our own the line may be waiting.
    const waiting = this.#wake;
    setImmediate(() => {
      if (this.#wake !== waiting) return;
      this.#cause ??= 'hung';
      // On SIGABRT Python reports the line that it is on.
      this.#signal(process.platform === 'win32' ? 'SIGKILL' : 'SIGABRT');
      setTimeout(() => this.#signal('SIGKILL'), TIME_TO_REPORT_MS).unref();
    });
  }
}
