import { z } from 'zod';
import { quote } from '../format/problem.ts';
import { InvalidAnswer, readEntries } from '../questions/contract.ts';
import { inOrder } from '../questions/options.ts';
import type { Blank } from './blank.ts';
import { fits } from './characters.ts';
import { ticksOf } from './rule.ts';

export interface BlankView {
  name: string;
  options?: string[];
  maxlength: number;
  placeholder: string;
  /** Several options may be chosen. The answer has one on each line. */
  ticks?: true;
  /** A quantity is a number with a unit of the student's choice. */
  expects?: 'number' | 'quantity' | 'expression';
  decimal_comma?: true;
  unit?: string;
}

export function showBlank(blank: Blank, order?: number[]): BlankView {
  const { rule, definition, maxlength } = blank;
  const { options, placeholder } = definition;
  const { name, unit } = rule;
  const view: BlankView = options
    ? { name, options: inOrder(options, order), maxlength, placeholder }
    : { name, maxlength: unit ? maxlength + unit.length + 1 : maxlength, placeholder };
  if (rule.ticks) view.ticks = true;
  if (unit) view.unit = unit;
  const expects = expectationOf(blank);
  if (expects) view.expects = expects;
  if (expects && rule.decimalComma) view.decimal_comma = true;
  return view;
}

/** A key that merely looks like a number is kept secret: "7 or none?" would be answered. */
function expectationOf({ rule: { keys, units } }: Blank): BlankView['expects'] {
  if (keys.every(({ compare }) => compare === 'number')) return units ? 'quantity' : 'number';
  return keys.every(({ compare }) => compare === 'expression') ? 'expression' : undefined;
}

const Typed = z.string();

export function readTyped(views: BlankView[], input: unknown): Map<string, string> {
  const entries = readEntries(Typed, input, 'an object of blank names to text');
  for (const [name, typed] of entries) {
    const blank = views.find((view) => view.name === name);
    if (!blank) throw new InvalidAnswer(`names ${quote(name)}, which is not one of its blanks`);
    const { options, maxlength, ticks } = blank;
    if (!options) {
      if (fits(typed, maxlength)) continue;
      throw new InvalidAnswer(`gives ${name} more than ${maxlength} characters`);
    }
    const chosen = ticks || typed === '' ? ticksOf(typed) : [typed];
    const stray = chosen.find((text) => !options.includes(text));
    if (stray !== undefined)
      throw new InvalidAnswer(`gives ${name} the value ${quote(stray)}, which is not an option`);
    if (new Set(chosen).size < chosen.length) throw new InvalidAnswer('names an option twice');
  }
  return new Map(entries);
}
