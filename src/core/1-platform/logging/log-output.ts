import { write, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf } from '../errors.ts';

/** A write for each line would cost a busy process a twentieth of its time. */
const GATHER_MS = 50;
const MOST_WAITING_BYTES = 8 * 1024 * 1024;
const EXIT_PATIENCE_MS = 1000;

const writeTo = promisify(write);

/**
 * Lines on their way to a descriptor that may be full, stalled or closed. They wait, up to a limit,
 * and the rest are counted. pino's own destination throws at a full disk, and then hangs the exit.
 */
export class LogOutput {
  readonly #chunks: Buffer[] = [];
  /** What is left of a write that failed. It goes first. */
  #refused: Buffer | undefined;
  #bytes = 0;
  #dropped = 0;
  #isBusy = false;

  constructor(
    private readonly fd: number,
    private readonly onResumed: (dropped: number) => void,
  ) {}

  write(line: string): void {
    if (this.#bytes >= MOST_WAITING_BYTES) {
      this.#dropped += 1;
      return;
    }
    const chunk = Buffer.from(line);
    this.#chunks.push(chunk);
    this.#bytes += chunk.length;
    if (!this.#isBusy) void this.#drain();
  }

  /** For the exit, when no callback can run any more. */
  finish(): void {
    const deadline = performance.now() + EXIT_PATIENCE_MS;
    let rest = Buffer.concat([this.#refused ?? Buffer.alloc(0), ...this.#chunks]);
    while (rest.length > 0 && performance.now() < deadline) {
      try {
        rest = rest.subarray(writeSync(this.fd, rest));
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') return;
      }
    }
  }

  async #drain(): Promise<void> {
    this.#isBusy = true;
    while (this.#bytes > 0) {
      await sleep(GATHER_MS, undefined, { ref: false });
      await this.#send();
    }
    this.#isBusy = false;
  }

  async #send(): Promise<void> {
    let rest = this.#refused ?? Buffer.concat(this.#chunks.splice(0));
    this.#refused = undefined;
    try {
      while (rest.length > 0) {
        const { bytesWritten } = await writeTo(this.fd, rest);
        this.#bytes -= bytesWritten;
        rest = rest.subarray(bytesWritten);
      }
      this.#reportDropped();
    } catch {
      this.#refused = rest;
    }
  }

  #reportDropped(): void {
    const dropped = this.#dropped;
    this.#dropped = 0;
    if (dropped > 0) this.onResumed(dropped);
  }
}
