import type { AttemptClient } from './attempt-client.ts';
import { all, one } from './dom.ts';
import { markInNavigator } from './navigator.ts';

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
    root: HTMLElement,
    private readonly client: AttemptClient,
    stored: Record<string, Note>,
  ) {
    const cards = all(root, '[data-question]');
    const seconds = new Map(Object.entries(stored).map(([id, note]) => [id, note.seconds ?? 0]));
    for (const card of cards) this.#wireFlag(card, stored[idOf(card)]?.flagged ?? false);

    setInterval(() => {
      const card = document.hidden ? undefined : inFront(cards);
      if (!card) return;
      const id = idOf(card);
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

  #wireFlag(card: HTMLElement, wasFlagged: boolean): void {
    const button = one(card, '[data-flag]', HTMLButtonElement);
    let flagged = wasFlagged;
    const show = (): void => {
      button.setAttribute('aria-pressed', String(flagged));
      markInNavigator(idOf(card), 'flagged', flagged);
    };
    button.addEventListener('click', () => {
      flagged = !flagged;
      show();
      this.#note(idOf(card), { flagged });
      void this.flush();
    });
    show();
  }
}

function idOf(card: HTMLElement): string {
  return card.dataset.question ?? '';
}

/** The question that has the focus, if it is in sight, and else the one that fills most of the window. */
function inFront(cards: HTMLElement[]): HTMLElement | undefined {
  const heightInSight = (card: HTMLElement): number => {
    const { top, bottom } = card.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  };
  const inSight = cards.filter((card) => heightInSight(card) > 0);
  return (
    inSight.find((card) => card.contains(document.activeElement)) ??
    inSight.sort((a, b) => heightInSight(b) - heightInSight(a))[0]
  );
}
