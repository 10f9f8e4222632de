import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#platform/errors.ts';
import { chanceOf } from '../support/chance.ts';
import { guess } from '../support/final-exam.ts';
import { Refused } from '../support/http.ts';
import { type Hall, Sitting, type Transport, transportTo } from '../support/sitting.ts';

const RETRY_MS = 250;
const WALKS_AWAY = 0.1;

/** Students who try again, on either API, for as long as a failure may pass. */
export class Students {
  readonly sittings: Sitting[] = [];
  /** What no student should meet, whatever the faults. */
  readonly complaints = new Set<string>();
  /** How long each 503 took to come. */
  readonly refusalsMs: number[] = [];
  retries = 0;
  readonly #transports: Transport[];
  #calls = 0;

  constructor(
    urls: string[],
    private readonly options: { seed: number; patienceMs: number },
  ) {
    this.#transports = urls.map(transportTo);
  }

  readonly send: Transport = async (call) => {
    const givesUpAt = performance.now() + this.options.patienceMs;
    for (;;) {
      const sentAt = performance.now();
      try {
        return await this.#transports[this.#calls++ % this.#transports.length]?.(call);
      } catch (error) {
        if (!this.#mayPass(error, performance.now() - sentAt) || performance.now() > givesUpAt)
          throw error;
        this.retries += 1;
        await sleep(RETRY_MS);
      }
    }
  };

  /** Four saves, each of which also changes an earlier answer. Some leave the submit to the deadline. */
  async sit(hall: Hall, index: number): Promise<void> {
    const chance = (...labels: (string | number)[]): number =>
      chanceOf(this.options.seed, index, ...labels);
    try {
      const sitting = await Sitting.launch({ ...hall, send: this.send });
      this.sittings.push(sitting);
      await sitting.begin();
      for (let from = 0; from < 16; from += 4) {
        const questions = sitting.questions.slice(Math.max(from - 1, 0), from + 4);
        await sitting.save(
          Object.fromEntries(
            questions.map((each) => [each.id, guess(each, chance(from, each.id))]),
          ),
        );
      }
      if (chance('walks away') >= WALKS_AWAY) await sitting.submit();
    } catch (error) {
      this.complaints.add(`a student gave up: ${messageOf(error)}`);
    }
  }

  #mayPass(error: unknown, ms: number): boolean {
    if (!(error instanceof Refused)) return true;
    if (error.status !== 503) return error.message.includes('attempt_preparing');
    this.refusalsMs.push(ms);
    if (error.retryAfter === undefined) this.complaints.add('a 503 came without Retry-After');
    return true;
  }
}
