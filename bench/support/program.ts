import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { memoryMb } from './measure.ts';
import { until } from './pace.ts';

export interface Command {
  argv: string[];
  /** What it prints once it has started. */
  ready: RegExp;
  env: NodeJS.ProcessEnv;
  /** The descriptor that its log goes to. */
  log: number;
}

/** A process that can be killed, and started again as it was. */
export class Program {
  #child: ChildProcess | undefined;

  constructor(private readonly command: Command) {}

  get isAlive(): boolean {
    return this.#child?.exitCode === null && this.#child.signalCode === null;
  }

  get pid(): number {
    return this.#child?.pid ?? NaN;
  }

  get peakMb(): number {
    return Math.round(memoryMb(this.pid, 'VmHWM'));
  }

  async start(): Promise<this> {
    const { argv, ready, env, log } = this.command;
    const [file = '', ...args] = argv;
    this.#child = spawn(file, args, { env, stdio: ['ignore', 'pipe', log] });
    let output = '';
    this.#child.stdout?.on('data', (chunk) => (output = (output + String(chunk)).slice(-2000)));
    await until(`${argv.join(' ')} has started`, () => {
      if (!this.isAlive) throw new Error(`${argv.join(' ')} has ended.`);
      return ready.test(output);
    });
    return this;
  }

  signal(signal: NodeJS.Signals): void {
    this.#child?.kill(signal);
  }

  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    if (this.isAlive && this.#child?.kill(signal)) await once(this.#child, 'exit');
  }
}
