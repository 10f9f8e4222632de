import { minus, parseNumber } from '../../blanks/numbers.ts';
import { quote } from '../../format/problem.ts';
import type { Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { XmlElement } from '../xml.ts';
import { type Key, withOneBlank, written } from './blanks.ts';
import type { Item } from './item.ts';
import { keyOf, marginOf } from './numbers.ts';
import { ownIdents, type Wording } from './wording.ts';

export async function numerical(item: Item, wording: Wording): Promise<Converted> {
  const keys: Key[] = [];
  for (const { tests, feedbackIdents } of item.conditions.filter(({ isKey }) => isKey)) {
    const hint = await wording.hint(ownIdents(feedbackIdents));
    // Canvas exports the answer boxes that an author left empty.
    for (const key of keysOf(tests.filter(({ text }) => text.trim()))) keys.push({ ...key, hint });
  }
  return numberQuestion(await wording.markdown(item.html), keys);
}

export function numberQuestion(text: string, keys: Key[]): Converted {
  const tolerances = new Set(keys.map(({ tolerance }) => tolerance));
  const [shared] = tolerances.size === 1 ? tolerances : [];
  return withOneBlank(text, {
    correct: written(shared ? keys.map((key) => ({ ...key, tolerance: undefined })) : keys),
    compare: 'number',
    tolerance: shared,
  });
}

function keysOf(tests: XmlElement[]): Key[] {
  const exact = tests.filter(({ name }) => name === 'varequal');
  const lower = tests.find(({ name }) => name.startsWith('vargt'));
  const upper = tests.find(({ name }) => name.startsWith('varlt'));
  const stated = exact.map((test) => ({ answer: valueOf(test), tolerance: statedTolerance(test) }));
  if (stated.some(({ tolerance }) => tolerance) || (!lower && !upper)) return stated;
  if (!lower || !upper) throw new Unsupported('Its range of right answers has only one end.');

  const [low = '', high = ''] = [lower, upper].map(valueOf).sort((a, b) => Number(a) - Number(b));
  const range = { answer: low === high ? low : `${low} to ${high}` };
  const [key, another] = stated;
  if (!key || another) return [...stated, range];
  const { answer } = key;
  const digits = lower.name === 'vargt' ? digitsOf(answer, high) : undefined;
  if (digits) return [{ answer, tolerance: `${digits} leading digits` }];
  const margin = String(Number(distance(high, answer).toPrecision(12)));
  const isEven = isApart(high, answer, margin) && isApart(answer, low, margin);
  return isEven ? [{ answer, tolerance: marginOf(margin) }] : [key, range];
}

function valueOf({ text }: XmlElement): string {
  const value = keyOf(text);
  if (value === undefined) throw new Unsupported(`Its key, ${quote(text.trim())}, is no number.`);
  return value;
}

/** New Quizzes states it, beside bounds that only come near it. */
function statedTolerance({ attributes }: XmlElement): string | undefined {
  const { margin = '', margintype, precision, precisiontype } = attributes;
  if (!precision) return marginOf(margin, margintype);
  return `${Number(precision)} ${precisiontype === 'decimals' ? 'decimals' : 'digits'}`;
}

/** Classic Quizzes writes a precision as half of its last digit, and then compares by cutting there. */
function digitsOf(answer: string, high: string): number | undefined {
  const order = Number(Number(answer).toExponential().split('e')[1]);
  const digits = order + 1 - Math.log10(2 * distance(high, answer));
  const whole = Math.round(digits);
  return whole > 0 && Math.abs(digits - whole) < 0.1 ? whole : undefined;
}

/** Exact until the last step, since the two may differ only in their last digit. */
function distance(a: string, b: string): number {
  const [first, second] = [a, b].map(parseNumber);
  if (!first || !second) return NaN;
  const { numerator, denominator } = minus(first, second);
  return Number(numerator) / Number(denominator);
}

function isApart(a: string, b: string, margin: string): boolean {
  const [first, second, wanted] = [a, b, margin].map(parseNumber);
  return Boolean(first && second && wanted && minus(minus(first, second), wanted).numerator === 0n);
}
