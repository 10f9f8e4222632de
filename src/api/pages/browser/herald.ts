import type { Status } from './attempt-client.ts';
import { one } from './dom.ts';

type News = 'paused' | 'resumed' | 'moreTime';

/** Shows the invigilator's announcements, and reads out each new one and each change of the clock. */
export class Herald {
  count = 0;
  readonly #box: HTMLDetailsElement;
  readonly #voice: HTMLElement;

  constructor(root: HTMLElement) {
    this.#box = one(root, '.announcements', HTMLDetailsElement);
    this.#voice = one(root, '[data-herald]', HTMLElement);
  }

  /** Answers whether there was a new one. */
  show({ announcements = [] }: Status): boolean {
    const fresh = announcements.slice(this.count);
    if (fresh.length === 0) return false;
    this.count = announcements.length;
    const list = one(this.#box, 'ol', HTMLElement);
    list.prepend(...fresh.map(itemOf).reverse());
    list.scrollTop = 0;
    one(this.#box, 'summary span', HTMLElement).textContent = `(${this.count})`;
    this.#box.hidden = false;
    this.#box.open = true;
    this.#say(fresh.map(({ text }) => text).join('\n'));
    return true;
  }

  tell(news: News): void {
    this.#say((JSON.parse(this.#voice.dataset.herald ?? '') as Record<News, string>)[news]);
  }

  /** Added and not replaced, so that one piece of news never cuts off another. */
  #say(text: string): void {
    const line = Object.assign(document.createElement('span'), { textContent: `${text} ` });
    this.#voice.append(line);
    setTimeout(() => line.remove(), 30_000);
  }
}

function itemOf({ text, created_at }: { text: string; created_at: string }): HTMLElement {
  const at = new Date(created_at);
  const isToday = at.toDateString() === new Date().toDateString();
  const time = document.createElement('time');
  time.dateTime = created_at;
  time.textContent = at.toLocaleString(document.documentElement.lang, {
    dateStyle: isToday ? undefined : 'medium',
    timeStyle: 'short',
  });
  const item = document.createElement('li');
  item.append(time, ' ', Object.assign(document.createElement('bdi'), { textContent: text }));
  return item;
}
