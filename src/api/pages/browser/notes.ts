import type { AttemptClient } from './attempt-client.ts';
import { one } from './dom.ts';
import type { Progress } from './progress.ts';
import type { Sight } from './sight.ts';

export interface Note {
  flagged?: boolean;
  seconds?: number;
}

const SEND_MS = 60_000;

/** The flags, and the time that each question is in front of the student. */
export class Notes {
  readonly #unsent = new Map<string, Note>();
  /** Requests go one after another, so that an old flag never overtakes a new one. */
  #sending = Promise.resolve();

  constructor(
    private readonly client: AttemptClient,
    private readonly progress: Progress,
    sight: Sight,
    stored: Record<string, Note>,
  ) {
    const seconds = new Map(Object.entries(stored).map(([id, note]) => [id, note.seconds ?? 0]));
    for (const [id, { flagged = false }] of Object.entries(stored))
      progress.mark(id, 'flagged', flagged);

    setInterval(() => {
      const id = document.hidden ? undefined : sight.inFront();
      if (id === undefined) return;
      seconds.set(id, (seconds.get(id) ?? 0) + 1);
      this.#note(id, { seconds: seconds.get(id) });
    }, 1000);
    setInterval(() => void this.flush(), SEND_MS);
    for (const event of ['online', 'pagehide']) addEventListener(event, () => void this.flush());
  }

  flush(): Promise<void> {
    return (this.#sending = this.#sending.then(() => this.#send()));
  }

  async #send(): Promise<void> {
    const sent = [...this.#unsent];
    if (sent.length === 0) return;
    if (
      (await this.client.call('PUT', '/notes', { notes: Object.fromEntries(sent) })) ===
      'unreachable'
    )
      return;
    for (const [id, note] of sent) if (this.#unsent.get(id) === note) this.#unsent.delete(id);
  }

  #note(id: string, note: Note): void {
    this.#unsent.set(id, { ...this.#unsent.get(id), ...note });
  }

  wireFlag(id: string, card: HTMLElement): void {
    const button = one(card, '[data-flag]', HTMLButtonElement);
    let flagged = this.progress.entries.get(id)?.flagged ?? false;
    const show = (): void => {
      button.setAttribute('aria-pressed', String(flagged));
      this.progress.mark(id, 'flagged', flagged);
    };
    button.addEventListener('click', () => {
      flagged = !flagged;
      show();
      this.#note(id, { flagged });
      void this.flush();
    });
    show();
  }
}
