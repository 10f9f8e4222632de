// What every reader of another system's format fills in, and `write.ts` turns into a quiz's files.

import type { z } from 'zod';
import { messageOf, Refusal } from '#platform/errors.ts';
import { Turn } from '#platform/timing/turns.ts';
import type { Definition } from '../types/index.ts';
import { Figures } from './figures.ts';
import { IMPORT_LIMITS, unreadableBank, Unsupported } from './limits.ts';
import { Prose } from './text/prose.ts';

/** The content of a question's YAML file, with only the keys that an author would write. */
export type Content = z.input<typeof Definition>;

export interface Converted {
  content: Content;
  /** 1 if it is left out. A passage has none. */
  score?: number;
  /** As `quiz.yml` writes it. */
  penalty?: string;
  subject?: string;
  /** Python, for a question whose numbers vary. */
  script?: string;
}

export interface ImportedQuestion extends Converted {
  name: string;
  notes: Set<string>;
}

/** Each student gets `pick` of its questions, each worth `score`. */
export interface Pool {
  title: string;
  pick: number;
  score: number;
  penalty?: string;
  subject?: string;
  questions: ImportedQuestion[];
}

export interface Skipped {
  name: string;
  reason: string;
}

/** One quiz or bank of a file. */
export class Bank {
  /** In Markdown. */
  statement = '';
  shuffle = false;
  readonly entries: (ImportedQuestion | Pool)[] = [];
  readonly skipped: Skipped[] = [];
  /** About the whole bank. */
  readonly notes = new Set<string>();
  readonly figures = new Figures();
  /** For texts that belong to no question. */
  readonly prose = new Prose(this.figures, (message) => this.notes.add(message));
  readonly #turn = new Turn();
  #count = 0;

  constructor(public title: string) {}

  /** Converts a question and appends it. */
  async add(
    name: string,
    convert: (prose: Prose) => Converted | Promise<Converted>,
  ): Promise<void> {
    const question = await this.convert(name, convert);
    if (question) this.entries.push(question);
  }

  /** Undefined if the question is skipped, which `convert` asks for by throwing `Unsupported`. */
  async convert(
    givenName: string,
    convert: (prose: Prose) => Converted | Promise<Converted>,
  ): Promise<ImportedQuestion | undefined> {
    if (++this.#count > IMPORT_LIMITS.questions)
      throw unreadableBank(
        `It has more than ${IMPORT_LIMITS.questions} questions. Export fewer at a time.`,
      );
    if (this.#turn.isOver) await this.#turn.next();
    const name =
      givenName
        .slice(0, 200)
        .toWellFormed()
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim() || `Question ${this.#count}`;
    const notes = new Set<string>();
    try {
      return {
        ...(await convert(new Prose(this.figures, (message) => notes.add(message)))),
        name,
        notes,
      };
    } catch (error) {
      if (error instanceof Refusal) throw error;
      const reason =
        error instanceof Unsupported ? error.message : `It could not be read: ${messageOf(error)}`;
      this.skipped.push({ name, reason });
      return undefined;
    }
  }
}

/** Names for the blanks of a text, none of which the text itself holds. Keep a digit from following one. */
export function gapNames(text: string): (index: number) => string {
  const longest = (text.match(/GAPX*/g) ?? []).reduce(
    (most, { length }) => Math.max(most, length),
    2,
  );
  const stem = 'GAP'.padEnd(longest + 1, 'X');
  return (index) => `${stem}${index + 1}`;
}

/** A share from -1 to 1, as a person writes a weight. */
export function percent(share: number): string {
  return `${Number((100 * share).toFixed(5))}%`;
}
