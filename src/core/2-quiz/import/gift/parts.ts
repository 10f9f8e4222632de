// Finds the braces that hold a question's answers, among those of its code and maths.

import { GAP, MATHS } from './escapes.ts';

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
  const listed = new Set(groups.filter((group) => isSure(group) && !TRUTH.test(group.inside)));
  const closing = inProse.filter((group) => !listed.has(group) && closesQuestion(text, group));
  const sure = [...listed, ...closing];
  if (sure.length > 0) return sure.sort((a, b) => a.start - b.start);
  const last = inProse.at(-1);
  return last?.end === text.length ? [last] : inProse.slice(0, 1);
}

/** `{T}`, `{}` and `{Paris}` are answers only by their place: `\vec{F}` and `x = {}` are none. */
function closesQuestion(text: string, group: Part): boolean {
  const { start, end, inside } = group;
  const before = text.slice(Math.max(start - 20, 0), start);
  if (!endsLine(text, group)) return false;
  if (end < text.length && /([_^]|\\[a-z]+)$/.test(before)) return false;
  return TRUTH.test(inside) || /[.?!]\s*$/.test(before) || (inside === '' && end === text.length);
}

/** The texts before, between and after the parts. A formula cannot hold a gap, so it is cut in two there. */
export function textsAround(text: string, parts: Part[]): string[] {
  const starts = [0, ...parts.map(({ end }) => end)];
  const marked = starts.map((from, at) => text.slice(from, parts[at]?.start)).join(GAP);
  const cut = marked.replace(MATHS, (maths) => {
    const enclosed = (latex: string): string =>
      latex.trim() && maths.slice(0, 2) + latex + maths.slice(-2);
    return maths.includes(GAP)
      ? maths.slice(2, -2).split(GAP).map(enclosed).join(` ${GAP} `)
      : maths;
  });
  return cut.split(GAP);
}

/** Whether some text that would be shown holds answers, whose braces must then be amiss. */
export function showsAnswers(text: string): boolean {
  return /\{\s*[=~]\s*[^\s}]/.test(text) || /^[=~].*\s*\}$/m.test(text.slice(-500));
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
      const isChoice = /\n\s*[=~] ?$/.test(text.slice(Math.max(index - 20, 0), index));
      if (!isChoice && LISTED.test(text)) start = index;
    } else if (start !== undefined) {
      ends.set(start, index + found.length - 1);
      start = undefined;
    }
  }
  return ends;
}
