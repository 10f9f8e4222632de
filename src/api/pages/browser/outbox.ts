import type { Draft, KeptDraft } from './draft.ts';
import { withStorage } from './storage.ts';

/** An older page kept the answer alone. Without a base, it replaces no saved one unasked. */
const BARE: KeptDraft = { answer: null, base: null, unconfirmed: [], setAside: [] };

/** Keeps drafts over a reload, where storage is allowed. Each tab writes under keys of its own. */
export class Outbox {
  readonly #tab = Math.random().toString(36).slice(2);

  constructor(private readonly prefix: string) {}

  /** Gives a draft all that is stored for its question, by whichever tab. */
  restore(id: string, draft: Draft): void {
    withStorage((storage) => {
      const keys = Object.keys(storage).filter((key) => `${key} `.startsWith(this.#keyOf(id, '')));
      for (const key of keys) {
        draft.adopt({ ...BARE, ...(JSON.parse(storage.getItem(key) ?? '{}') as object) });
      }
      this.#write(storage, id, draft);
      for (const key of keys) storage.removeItem(key);
    });
  }

  keep(id: string, draft: Draft): void {
    withStorage((storage) => this.#write(storage, id, draft));
  }

  /** A finished attempt leaves no text behind, on what may be a shared computer. */
  clear(): void {
    withStorage((storage) => {
      const keys = Object.keys(storage).filter((key) => key.startsWith(this.prefix));
      for (const key of keys) storage.removeItem(key);
    });
  }

  #write(storage: Storage, id: string, draft: Draft): void {
    const key = this.#keyOf(id, this.#tab);
    if (draft.isUnsent || draft.setAside.length > 0) storage.setItem(key, JSON.stringify(draft));
    else storage.removeItem(key);
  }

  #keyOf(id: string, tab: string): string {
    return `${this.prefix}${id} ${tab}`;
  }
}
