import { IMPORT_LIMITS, unreadableBank } from '../limits.ts';
import type { XmlElement } from '../xml.ts';
import type { Source } from './contents.ts';

/** An `<item>`, and the quiz or bank that holds it. */
export interface Held {
  element: XmlElement;
  source: Source;
}

/** What the quizzes of a package share: its question banks, and its limits. */
export class Course {
  readonly #itemsOf = new Map<Source, Held[]>();
  readonly #banks = new Map<string | undefined, Held[]>();
  readonly #items = new Map<string | undefined, Held>();
  readonly #taken = new Set<XmlElement>();
  #count = 0;
  #length = 0;

  constructor(banks: Source[]) {
    for (const source of banks) {
      const items = source.element.descendants('item').map((element) => ({ element, source }));
      this.#itemsOf.set(source, items);
      this.#banks.set(source.element.attributes.ident, items);
      for (const item of items) this.#items.set(item.element.attributes.ident, item);
    }
  }

  bank(ident: string): Held[] | undefined {
    return this.#banks.get(ident);
  }

  item(ident: string): Held | undefined {
    return this.#items.get(ident);
  }

  /** Counts an item each time that it is used, since a small file can cite a large bank over and over. */
  take({ element }: Held): void {
    const { questions, readBytes } = IMPORT_LIMITS;
    this.#taken.add(element);
    this.#length += lengthOf(element);
    if (++this.#count > questions || this.#length > readBytes)
      throw unreadableBank(
        `Its quizzes have more than ${questions} questions or ${readBytes / 2 ** 20} MB of them, with those that they draw from banks. Export fewer at a time.`,
      );
  }

  /** Those with a question that no quiz has drawn on, or with none at all. */
  banksLeftOver(): Source[] {
    return [...this.#itemsOf]
      .filter(
        ([, items]) => items.length === 0 || items.some(({ element }) => !this.#taken.has(element)),
      )
      .map(([source]) => source);
  }
}

/** About what it takes in a file. */
function lengthOf({ name, content }: XmlElement): number {
  return content.reduce(
    (sum, part) => sum + (typeof part === 'string' ? part.length : lengthOf(part)),
    2 * name.length + 5,
  );
}
