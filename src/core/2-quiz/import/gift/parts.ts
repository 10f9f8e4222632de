// Finds the braces that hold a question's answers, among those of its code and maths.

import { MATHS } from './escapes.ts';

/** From its `{` to just after its `}`. */
export interface Part {
  start: number;
  end: number;
  inside: string;
}

export const CLOZE_GAP = /^\d*:[A-Z_]{2,20}:/;
const ANSWERS = /^(?:[=~]|#\s*[-+\d.=%*]|####)/;
const TRUTH = /^(?:T|F|TRUE|FALSE)\s*(?:#|$)/;
const CODE = /<(pre|code)\b(?:(?!<\1\b)[^])*?<\/\1>|```[^]*?```|`[^`\n]+`/g;
const LISTED = /\s*^[ \t]*[=~]/my;

/** Holds what can only be answers. */
export function isSure({ inside }: Part): boolean {
  return (
    (ANSWERS.test(inside) && inside.length > 1) || TRUTH.test(inside) || CLOZE_GAP.test(inside)
  );
}

export function endsLine(text: string, { end }: Part): boolean {
  return /^[ \t.?!]*(\n|$)/.test(text.slice(end, end + 200));
}

/** None for a description, and several for a text with gaps. */
export function partsOf(text: string): Part[] {
  const groups = groupsOf(text);
  if (groups.length === 0) return [];
  const blank = ({ length }: string): string => ' '.repeat(length);
  const prose = text.replace(CODE, blank).replace(MATHS, blank);
  const inProse = groups.filter(({ start }) => prose[start] === '{');
  const listed = groups.filter((group) => isSure(group) && !TRUTH.test(group.inside));
  // `x^{T}` and `\vec{F}` are no answers.
  const truths = inProse.filter((group) => TRUTH.test(group.inside) && endsLine(text, group));
  const essay = inProse.filter(({ inside, end }) => inside === '' && end === text.length);
  const sure = [...listed, ...truths, ...essay];
  if (sure.length > 0) return sure.sort((a, b) => a.start - b.start);
  const last = inProse.at(-1);
  return last?.end === text.length ? [last] : inProse.slice(0, 1);
}

/** Answers have begun, and no brace has closed them. */
export function isLeftOpen(text: string): boolean {
  const rest = text.slice(groupsOf(text).at(-1)?.end ?? 0);
  return /\{\s*([=~#]|$)/.test(rest);
}

/** The outermost pairs of braces. */
function groupsOf(text: string): Part[] {
  const groups: { start: number; end: number }[] = [];
  const open: number[] = [];
  const listEnds = listEndsOf(text);
  const braces = /[{}]/g;
  for (let brace = braces.exec(text); brace; brace = braces.exec(text)) {
    const listEnd = listEnds.get(brace.index);
    if (brace[0] === '{') {
      open.push(brace.index);
      if (listEnd !== undefined) braces.lastIndex = listEnd;
      continue;
    }
    const start = open.pop();
    if (start === undefined) continue;
    while ((groups.at(-1)?.start ?? -1) > start) groups.pop();
    groups.push({ start, end: brace.index + 1 });
  }
  return groups.map((group) => ({
    ...group,
    inside: text.slice(group.start + 1, group.end - 1).trim(),
  }));
}

/** Where answers stand one on a line, only the `}` on a line of its own ends them. */
function listEndsOf(text: string): Map<number, number> {
  const ends = new Map<number, number>();
  let start: number | undefined;
  for (const { 0: found, index } of text.matchAll(/\{|^[ \t]*\}/gm)) {
    LISTED.lastIndex = index + 1;
    if (found === '{') {
      if (LISTED.test(text)) start = index;
    } else if (start !== undefined) {
      ends.set(start, index + found.length - 1);
      start = undefined;
    }
  }
  return ends;
}
