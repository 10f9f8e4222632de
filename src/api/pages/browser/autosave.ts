import type { Answer, AttemptClient, Outcome } from './attempt-client.ts';
import type { Draft, Outbox } from './outbox.ts';

export type SaveState = 'saved' | 'saving' | 'offline' | 'refused';

const TYPING_PAUSE_MS = 600;
const RETRY_MS = 2000;

export interface AutosaveListener {
  onState(state: SaveState): void;
  onOutcome(outcome: Outcome): void;
}

/** Sends each changed answer until the server confirms it. */
export class Autosave {
  readonly #refused = new Set<string>();
  readonly #sending = new Map<Draft, Promise<void>>();
  #timer: number | undefined;
  #isOffline = false;

  constructor(
    private readonly client: AttemptClient,
    private readonly outbox: Outbox,
    private readonly listener: AutosaveListener,
  ) {}

  record(id: string, answer: Answer, madeAt: number): void {
    this.outbox.put(id, { answer, madeAt });
    this.#refused.delete(id);
    this.#report();
    // Not reset by further changes, so that steady typing is saved too.
    this.#flushIn(TYPING_PAUSE_MS);
  }

  /** Sends all that is unsent, now. Answers whether nothing is left. */
  async flush(): Promise<boolean> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const [id, draft] of this.outbox.drafts) {
      if (!this.#sending.has(draft)) this.#sending.set(draft, this.#send(id, draft));
    }
    this.#report();
    await Promise.all(this.#sending.values());
    return this.outbox.drafts.size === 0;
  }

  /** One request for each answer, so that one that is refused holds back no other. */
  async #send(id: string, draft: Draft): Promise<void> {
    const payload = { answers: { [id]: draft.answer }, made_at: new Date(draft.madeAt) };
    const outcome = await this.client.call('PUT', '/answers', payload);
    this.#sending.delete(draft);

    this.#isOffline = outcome === 'unreachable';
    if (this.#isOffline) this.#flushIn(RETRY_MS * (1 + Math.random()));
    else this.outbox.settle(id, draft);
    if (outcome === 'refused') this.#refused.add(id);
    this.#report();
    this.listener.onOutcome(outcome);
  }

  #flushIn(ms: number): void {
    this.#timer ??= window.setTimeout(() => void this.flush(), ms);
  }

  #report(): void {
    if (this.outbox.drafts.size > 0) this.listener.onState(this.#isOffline ? 'offline' : 'saving');
    else this.listener.onState(this.#refused.size > 0 ? 'refused' : 'saved');
  }
}
