import type { Answer } from './attempt-client.ts';
import { withStorage } from './storage.ts';

export interface Draft {
  answer: Answer;
  /** On the server's clock. */
  madeAt: number;
}

/** The answers that the server has not confirmed. They outlast a reload where storage is allowed. */
export class Outbox {
  readonly drafts = new Map<string, Draft>();

  constructor(
    private readonly prefix: string,
    questionIds: string[],
  ) {
    for (const id of questionIds) {
      const stored = this.#stored(id);
      if (stored) this.drafts.set(id, stored);
    }
  }

  put(id: string, draft: Draft): void {
    this.drafts.set(id, draft);
    withStorage((storage) => storage.setItem(this.prefix + id, JSON.stringify(draft)));
  }

  /** Forgets a draft, unless this tab or another has replaced it since. */
  settle(id: string, draft: Draft): void {
    if (this.drafts.get(id) === draft) this.drafts.delete(id);
    if (this.#stored(id)?.madeAt !== draft.madeAt) return;
    withStorage((storage) => storage.removeItem(this.prefix + id));
  }

  #stored(id: string): Draft | undefined {
    return withStorage((storage) => {
      const text = storage.getItem(this.prefix + id);
      return text === null ? undefined : (JSON.parse(text) as Draft);
    });
  }
}
