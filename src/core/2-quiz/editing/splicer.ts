import {
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { isMapping } from '../files/validate.ts';
import { yamlText } from './yaml-text.ts';

/** For each object of the changed data, the one that it was copied from. */
export type Origins = Map<unknown, unknown>;

type Collection = YAMLMap | YAMLSeq;

/** A pair or an item, as it stands in the text. */
interface Part {
  key: string | undefined;
  node: unknown;
  /** From the end of the part before it: line breaks, comments and indentation, or a comma. */
  lead: string;
  start: number;
  /** After its colon or dash. */
  valueStart: number;
  /** In a block, that of its last line. */
  end: number;
}

/** Whatever the order of keys, and whether a number is given as text. */
export function isSameData(one: unknown, other: unknown): boolean {
  if (!(one instanceof Object && other instanceof Object)) return asText(one) === asText(other);
  const keys = new Set([...Object.keys(one), ...Object.keys(other)]);
  return (
    Array.isArray(one) === Array.isArray(other) &&
    [...keys].every((key) => isSameData(valueAt(one, key), valueAt(other, key)))
  );
}

function asText(value: unknown): unknown {
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
}

function valueAt(data: unknown, key: string | number): unknown {
  return data instanceof Object && Object.hasOwn(data, key) ? Reflect.get(data, key) : undefined;
}

/** Writes changed data into a YAML text, and keeps every character that the change does not touch. */
export class Splicer {
  constructor(
    private readonly source: string,
    private readonly origins: Origins,
  ) {}

  rewrite(root: Collection, before: unknown, after: unknown): string {
    return (
      this.#within(0, this.source.length, root, before, after) ??
      `${yamlText(after, { isFlow: true }).trim()}\n`
    );
  }

  /** The text from `start` to `end`, with the node changed in it. Undefined if it must be written anew. */
  #within(
    start: number,
    end: number,
    node: unknown,
    before: unknown,
    after: unknown,
  ): string | undefined {
    const keepsKind = isMap(node) ? isMapping(after) : isSeq(node) && Array.isArray(after);
    if (!isCollection(node) || !keepsKind) return undefined;
    const parts = this.#partsOf(node, start);
    const [first, last] = [parts[0], parts.at(-1)];
    if (!first || !last) return undefined;

    const indent = ' '.repeat(first.start - this.source.lastIndexOf('\n', first.start - 1) - 1);
    const context = { isFlow: node.flow ?? false, indent, parts };
    const written = Array.isArray(after)
      ? this.#items(context, before, after)
      : this.#pairs(context, before, after);
    if (written.length === 0) return undefined;
    const joined = written.map(({ part, text }, place) => {
      if (node.flow) return (parts[place]?.lead ?? ', ') + text;
      const lead = part?.lead || `\n${indent}`;
      return (place === 0 && first.lead === '' ? lead.trimStart() : lead) + text;
    });
    const opening = this.source.slice(start, first.start - first.lead.length);
    return opening + joined.join('') + this.source.slice(last.end, end);
  }

  #pairs(context: Context, before: unknown, after: unknown): Written[] {
    const kept = context.parts.flatMap((part): Written[] => {
      const [was, now] = [valueAt(before, part.key ?? ''), valueAt(after, part.key ?? '')];
      return now === undefined && was !== undefined ? [] : [this.#changed(context, part, was, now)];
    });
    const added = Object.entries(after ?? {})
      .filter(([key, now]) => now !== undefined && !context.parts.some((part) => part.key === key))
      // A key that a merge brings in is written out only to override it.
      .filter(([key, now]) => !isSameData(valueAt(before, key), now))
      .map(([key, now]) => ({
        text: `${yamlText(key, { isFlow: true }).trim()}:${indented(yamlText(now, context), context)}`,
      }));
    return [...kept, ...added];
  }

  #items(context: Context, before: unknown, after: unknown[]): Written[] {
    const { parts } = context;
    const unused = new Map(parts.map((part, place) => [part, valueAt(before, place)]));
    const take = (fits: (was: unknown) => boolean): Part | undefined => {
      for (const [part, was] of unused) if (fits(was) && unused.delete(part)) return part;
      return undefined;
    };
    const places = new Map(parts.map((part, place) => [part, place]));
    const matches = after
      .map((now) =>
        now instanceof Object ? take((was) => was === this.origins.get(now)) : undefined,
      )
      .map((part, place) => part ?? take((was) => isSameData(was, after[place])));
    return after.map((now, place) => {
      const inPlace = parts[place];
      const part = matches[place] ?? (inPlace && unused.delete(inPlace) ? inPlace : undefined);
      if (part) return this.#changed(context, part, valueAt(before, places.get(part) ?? -1), now);
      const neighbour = parts.at(-1)?.node;
      const isFlow =
        context.isFlow ||
        (now instanceof Object && isCollection(neighbour) && neighbour.flow === true);
      const text = itemText(yamlText(now, { isFlow }));
      return { text: context.isFlow ? text.trim() : `-${indented(text, context)}` };
    });
  }

  #changed(context: Context, part: Part, was: unknown, now: unknown): Written {
    const { node, start, valueStart, end } = part;
    const head = this.source.slice(start, valueStart);
    if (isSameData(was, now)) return { part, text: this.source.slice(start, end) };
    const inner = this.#within(valueStart, end, node, was, now);
    if (inner !== undefined) return { part, text: head + inner };

    const fresh = yamlText(now, { isFlow: context.isFlow, like: node });
    const [line = '', ...more] = indented(
      part.key === undefined ? itemText(fresh) : fresh,
      context,
    ).split('\n');
    // A block's comment stands on its first line, and any other on its last.
    const isBlock = isScalar(node) && node.type?.startsWith('BLOCK');
    const comment = isBlock
      ? node.comment
        ? ` #${node.comment}`
        : ''
      : this.source.slice(this.#endOf(node, valueStart), end);
    return {
      part,
      text: [head + (head === '' ? line.trim() : line) + comment, ...more].join('\n'),
    };
  }

  #partsOf(node: Collection, from: number): Part[] {
    const dashes =
      node.srcToken?.type === 'block-seq'
        ? node.srcToken.items.flatMap(({ start }) =>
            start.filter(({ type }) => type === 'seq-item-ind'),
          )
        : [];
    let previousEnd: number | undefined;
    return node.items.map((item, place) => {
      const [key, value] = isPair(item) ? [item.key, item.value] : [undefined, item];
      const dash = dashes[place]?.offset;
      const start = dash ?? rangeOf(key ?? value)[0];
      const valueStart = isPair(item)
        ? this.source.indexOf(':', rangeOf(key)[1]) + 1
        : start + (dash === undefined ? 0 : 1);
      const valueEnd = this.#endOf(value, valueStart);
      const end = node.flow ? valueEnd : this.#lineEnd(valueEnd);
      const lead = this.source.slice(
        previousEnd ?? (node.flow || from === 0 ? start : Math.min(this.#lineEnd(from), start)),
        start,
      );
      previousEnd = end;
      return {
        key: isScalar(key) ? String(key.value) : undefined,
        node: value,
        lead,
        start,
        valueStart,
        end,
      };
    });
  }

  /** Without the comments and empty lines after it. */
  #endOf(node: unknown, start: number): number {
    if (isCollection(node) && !node.flow) return this.#partsOf(node, start).at(-1)?.end ?? start;
    const [from, to] = rangeOf(node);
    return to > from ? from + this.source.slice(from, to).replace(/(\n *)+$/, '').length : start;
  }

  #lineEnd(offset: number): number {
    const end = this.source.indexOf('\n', offset);
    return end === -1 ? this.source.length : end;
  }
}

interface Context {
  isFlow: boolean;
  indent: string;
  parts: Part[];
}

interface Written {
  /** The one that it continues. */
  part?: Part;
  text: string;
}

function rangeOf(node: unknown): [number, number] {
  return isNode(node) && node.range ? [node.range[0], node.range[1]] : [0, 0];
}

/** A collection begins on its dash's line. */
function itemText(afterColon: string): string {
  return afterColon.replace(/^\n {2}/, ' ');
}

function indented(text: string, { indent }: Context): string {
  return text.replace(/\n(?!\n)/g, `\n${indent}`);
}
