import { inMaths } from './in-maths.ts';
import { inProse } from './in-prose.ts';
import { guardLine, guardNeighbours, widenSpan } from './neighbours.ts';
import type { Slot, Template } from './template.ts';
import { isString, shownOf, type Variable } from './value.ts';

/** A slot's variable, and the end of its word that is no part of the name. */
export type Filling = { variable: Variable; rest: string } | undefined;

/** Joins the author's text and the values, so that neither changes what the other means. */
export function inMarkdown({ head, slots }: Template, fill: (slot: Slot) => Filling): string {
  const pieces = [head];
  const inSentences: number[] = [];
  const spans: number[] = [];
  for (const [index, slot] of slots.entries()) {
    const filling = fill(slot);
    if (!filling || (slot.isEscaped && !isCommandName(slot, filling.variable))) {
      const keepsBackslash = slot.isEscaped && (slot.place === 'prose' || slot.place === 'maths');
      pieces.push(keepsBackslash ? `\\${slot.written}` : slot.written, slot.after);
      continue;
    }
    const after = filling.rest + slot.after;
    const value = writeValue(slot, filling.variable, after, pieces.at(-2) ?? '');
    pieces.push(slot.isInTable ? inCell(slot, filling.variable, value) : value, after);
    if (slot.place === 'prose') inSentences.push(index);
    if (slot.isInSpan && value.includes('`')) spans.push(index);
  }

  // A whole text that is one value, as a choice often is, has no line to turn into a list.
  if (slots.length === 1 && !head && !pieces[2]?.trim()) {
    return pieces[1] === '\\*' ? '*' : pieces.join('');
  }
  for (const index of spans) widenSpan(pieces, 2 * index + 1);
  for (const index of inSentences) guardNeighbours(pieces, 2 * index + 1);
  for (const index of inSentences.reverse()) {
    if (slots[index]?.startsLine) guardLine(pieces, 2 * index + 1);
  }
  return pieces.join('');
}

/** In `·\$f(x)·` the script draws the command, such as `sin`. */
function isCommandName({ place }: Slot, variable: Variable): boolean {
  return place === 'maths' && isString(variable) && /^[a-zA-Z]{2,}$/.test(variable.text);
}

export function writeValue(
  slot: Slot,
  variable: Variable,
  after: string,
  previous: string,
): string {
  if (slot.place === 'prose') return inProse(variable, slot.hasFormat, after);
  if (!slot.position) return shownOf(variable);
  if (slot.isEscaped) return `\\${variable.text}`;

  // In `$n²` the power was read as a part of the name.
  const position = /^[²³]/.test(after)
    ? { ...slot.position, right: 'power' as const }
    : slot.position;
  const latex = inMaths(variable, position, previous);
  if (latex === '') return slot.before.endsWith('·') && after.startsWith('·') ? '{}' : '';
  // A letter would lengthen the command before it: `\pi` and `r` are no `\pir`.
  const runsOn = (left: string, right: string): string =>
    /^[a-zA-Z]/.test(right) && /\\[a-zA-Z]+$/.test(left.slice(-30)) ? ' ' : '';
  return runsOn(slot.before || previous, latex) + latex + runsOn(latex, after);
}

/** A table drops the backslash before it reads a cell, even in code. A string may be whole rows. */
function inCell({ isAloneOnLine }: Slot, variable: Variable, value: string): string {
  if (isAloneOnLine && isString(variable)) return value;
  if (isString(variable) && value.trim().includes('\n') && value.includes('|')) return value;
  return value.replace(/(?<!\\)\|/g, '\\|').replaceAll('\n', ' ');
}
