import { LRUCache } from 'lru-cache';
import type { Token } from 'markdown-it';
import { quizMarkdown } from '../markdown/parser.ts';
import { type Position, positionsIn } from './formula.ts';
import { type Reference, referencesIn } from './references.ts';
import { MARK, markOf, marksIn } from './slot-marks.ts';

/** A reference, and where it stands in its Markdown. */
export interface Slot extends Reference {
  /** An address is that of a link or an image. */
  place: 'prose' | 'code' | 'maths' | 'address';
  position?: Position;
  /** It stands in code between single backticks. */
  isInSpan?: boolean;
  isInTable: boolean;
  startsLine: boolean;
  isAloneOnLine: boolean;
  /** The author's text since the last reference, and up to the next. */
  before: string;
  after: string;
}

/** A Markdown text, read once for all of its variants: `head`, then each slot with its `after`. */
export interface Template {
  head: string;
  slots: Slot[];
}

const markdown = quizMarkdown();

const templates = new LRUCache<string, Template>({
  maxSize: 4 * 2 ** 20,
  sizeCalculation: ({ slots }, text) => 1 + text.length + 100 * slots.length,
});

/** What may stand before the text of a line: the signs of quotes and lists. */
const LINE_START = /(?:^|\n)(?:[ \t>]|(?:[-+*]|\d{1,9}[.)]) )*$/;

export function templateOf(text: string): Template {
  let template = templates.get(text);
  if (!template) templates.set(text, (template = read(text)));
  return template;
}

function read(text: string): Template {
  const references = referencesIn(text);
  const head = text.slice(0, references[0]?.start);
  const slots = references.map((reference, index): Slot => {
    const before = text.slice(references[index - 1]?.end ?? 0, reference.start);
    const after = text.slice(reference.end, references[index + 1]?.start);
    const startsLine = LINE_START.test(index === 0 ? before : `$${before}`);
    const endsLine = (references[index + 1] ? /^[ \t]*\n/ : /^[ \t]*(?:\n|$)/).test(after);
    const line = { startsLine, isAloneOnLine: startsLine && endsLine };
    return { ...reference, ...line, before, after, place: 'address', isInTable: false };
  });
  if (slots.length === 0) return { head, slots };

  // The parser itself says where each reference stands, once a word has taken its place.
  const unmarked = (part: string): string => part.replace(MARK, 'x');
  const marked = slots.map(({ after }, index) => markOf(index) + unmarked(after));
  locate(markdown.parse(unmarked(head) + marked.join(''), {}), slots, false);
  return { head, slots };
}

function locate(tokens: Token[], slots: Slot[], isInTable: boolean): void {
  for (const { type, content, children, markup } of tokens) {
    if (type === 'table_open' || type === 'table_close') isInTable = type === 'table_open';
    if (children) {
      locate(children, slots, isInTable);
      continue;
    }
    const place = type === 'maths' ? 'maths' : type === 'text' ? 'prose' : 'code';
    const positions = place === 'maths' ? positionsIn(content) : undefined;
    const isInSpan = markup === '`';
    for (const index of marksIn(content)) {
      Object.assign(slots[index] ?? {}, {
        place,
        isInSpan,
        isInTable,
        position: positions?.get(index),
      });
    }
  }
}
