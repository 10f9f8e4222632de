import { all, one, setText } from './dom.ts';
import { type Tally, tallyOf } from './tally.ts';

const MARKS = ['answered', 'flagged', 'surplus'] as const;
export type MarkWords = Record<(typeof MARKS)[number], string>;

export interface Entry {
  id: string;
  number: string;
  link: HTMLElement;
  answered: boolean;
  flagged: boolean;
}

export interface Section extends Tally<Entry> {
  index: string;
  /** Stands before the number of answers that it lacks. */
  caption: string;
  wanted: number;
  entries: Entry[];
}

/** Which questions are answered, flagged or will not count, wherever the page shows that. */
export class Progress {
  readonly entries = new Map<string, Entry>();
  readonly #sections: Omit<Section, keyof Tally<Entry>>[];
  #isDue = false;

  constructor(
    private readonly root: HTMLElement,
    private readonly words: MarkWords,
  ) {
    this.#sections = all(root, '.numbers').map((list) => {
      const { section: index = '', caption = '', wanted } = list.dataset;
      const entries = all(list, '[data-link]').map((link) => ({
        id: link.dataset.link ?? '',
        number: link.textContent,
        link,
        answered: false,
        flagged: false,
      }));
      for (const entry of entries) this.entries.set(entry.id, entry);
      return { index, caption, wanted: Number(wanted), entries };
    });
  }

  get sections(): Section[] {
    return this.#sections.map((each) => ({ ...each, ...tallyOf(each.entries, each.wanted) }));
  }

  /** Those that a student may still want to go to. */
  withMark(mark: 'unanswered' | 'flagged'): Entry[] {
    return this.sections.flatMap(({ open, entries }) =>
      mark === 'unanswered' ? open : entries.filter(({ flagged }) => flagged),
    );
  }

  mark(id: string, mark: 'answered' | 'flagged', isOn: boolean): void {
    const entry = this.entries.get(id);
    if (!entry || entry[mark] === isOn) return;
    entry[mark] = isOn;
    this.redraw();
  }

  /** Once for all the changes of this moment: a page that opens makes hundreds. */
  redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#isDue = false;
      this.#draw();
    });
  }

  #draw(): void {
    const { root, sections } = this;
    const counted = sections.reduce((sum, { count, wanted }) => sum + Math.min(count, wanted), 0);
    const bar = one(root, '.exam-bar', HTMLElement);
    showCount(bar, 'all', counted);
    for (const section of sections) this.#drawSection(bar, section);

    for (const button of bar.querySelectorAll<HTMLButtonElement>('[data-next]')) {
      const mark = button.dataset.next === 'flagged' ? 'flagged' : 'unanswered';
      button.disabled = this.withMark(mark).length === 0;
    }
    // An answer can push out another that is far down the page.
    const surplus = sections.flatMap((section) => section.surplus).map(({ link }) => link.title);
    const alarm = one(bar, '[data-surplus-list]', HTMLElement);
    setText(one(alarm, 'span', HTMLElement), surplus.join(' · '));
    alarm.hidden = surplus.length === 0;
  }

  #drawSection(bar: HTMLElement, { index, entries, wanted, count, surplus }: Section): void {
    showCount(bar, index, count);
    for (const entry of entries) {
      const marks = { ...entry, surplus: surplus.includes(entry) };
      const set = MARKS.filter((mark) => marks[mark]);
      if (entry.link.className !== set.join(' ')) {
        entry.link.className = set.join(' ');
        const spoken = [entry.number, ...set.map((mark) => this.words[mark])];
        entry.link.setAttribute('aria-label', spoken.join(', '));
      }
      const card = wanted < entries.length && document.getElementById(`question-${entry.id}`);
      if (!card) continue;
      showCount(card, index, count);
      for (const notice of all(card, '[data-surplus]')) notice.hidden = !marks.surplus;
    }
  }
}

function showCount(within: HTMLElement, section: string, count: number): void {
  for (const place of all(within, `[data-count="${section}"]`)) setText(place, String(count));
}
