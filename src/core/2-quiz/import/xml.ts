import { Parser } from 'htmlparser2';
import { Turn } from '#platform/timing/turns.ts';
import { IMPORT_LIMITS, unreadableBank } from './limits.ts';

const SLICE_LENGTH = 64 * 1024;
const NO_ATTRIBUTES = Object.freeze({});

/** Names have lost their namespace's prefix. */
export class XmlElement {
  constructor(
    readonly name: string,
    readonly attributes: Partial<Record<string, string>>,
    /** Text, which includes CDATA, and elements, in their order. */
    readonly content: readonly (XmlElement | string)[] = [],
  ) {}

  /** Its own text, without that of its elements. */
  get text(): string {
    return this.content.filter((part) => typeof part === 'string').join('');
  }

  children(name?: string): XmlElement[] {
    return this.content.filter(
      (part): part is XmlElement => typeof part !== 'string' && part.name === (name ?? part.name),
    );
  }

  /** The first element along a path of names. */
  child(name: string, ...further: string[]): XmlElement | undefined {
    const first = this.content.find(
      (part): part is XmlElement => typeof part !== 'string' && part.name === name,
    );
    const [next, ...rest] = further;
    return next === undefined ? first : first?.child(next, ...rest);
  }

  /** At any depth, in the document's order. */
  descendants(name: string): XmlElement[] {
    return this.children().flatMap((child) => [
      ...(child.name === name ? [child] : []),
      ...child.descendants(name),
    ]);
  }
}

/** The name of the first element, without its prefix. */
export function rootNameOf(start: string): string | undefined {
  const markup = start
    .slice(0, SLICE_LENGTH)
    .replace(/<!--.*?(-->|$)|<\?.*?(\?>|$)|<!DOCTYPE[^[>]*(\[.*?(\]|$))?\s*>?/gis, '');
  return /^\s*<(?:[\w.-]+:)?([\w.-]+)/.exec(markup)?.[1];
}

/** Reads a document, in turns. It knows no entity but XML's own five, and so fetches and expands none. */
export async function readXml(text: string): Promise<XmlElement> {
  // Each list and text is made once, at its final size, which halves what a large bank takes.
  const open: { name: string; attributes: XmlElement['attributes']; start: number }[] = [];
  const parts: (XmlElement | string)[] = [];
  const pieces: string[] = [];
  const endText = (): void => {
    if (pieces.length > 0) parts.push(pieces.splice(0).join(''));
  };
  let elements = 0;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        const { xmlElements, depth } = IMPORT_LIMITS;
        if (++elements > xmlElements)
          throw unreadableBank(`It has more than ${xmlElements} XML elements.`);
        if (open.length >= depth)
          throw unreadableBank(`Its XML is nested more than ${depth} levels deep.`);
        endText();
        open.push({
          name: name.slice(name.lastIndexOf(':') + 1),
          attributes: Object.keys(attributes).length > 0 ? attributes : NO_ATTRIBUTES,
          start: parts.length,
        });
      },
      ontext: (piece) => void pieces.push(piece),
      onclosetag() {
        endText();
        const closed = open.pop();
        if (closed)
          parts.push(new XmlElement(closed.name, closed.attributes, parts.splice(closed.start)));
      },
    },
    { xmlMode: true },
  );
  const turn = new Turn();
  for (let start = 0; start < text.length; start += SLICE_LENGTH) {
    parser.write(text.slice(start, start + SLICE_LENGTH));
    if (turn.isOver) await turn.next();
  }
  const root = parts.find((part) => typeof part !== 'string');
  // The parser would close what is open, and the questions after a cut would be lost in silence.

  if (open.length > 0)
    throw unreadableBank(
      `Its XML ends inside <${open.at(-1)?.name ?? ''}>, so the file is cut short or damaged. Export it again.`,
    );
  if (!root) throw unreadableBank('It holds no XML element.');
  return root;
}
