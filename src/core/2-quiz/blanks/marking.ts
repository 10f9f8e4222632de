import { areEquivalent } from '../expressions/equivalence.ts';
import { readExpression } from '../expressions/read.ts';
import { over, parseNumber, type Rational } from './numbers.ts';
import { type NumberReading, readNumber, unitForm, withoutUnit } from './reading.ts';
import { type Key, type Rule, ticksOf } from './rule.ts';
import { fitsPattern, isSameText, piecesOf } from './texts.ts';
import { endsOf, isBetween, isNoise, parseTolerance, parseTypos } from './tolerances.ts';

/** A float allows a relative error of 1e-9. */
export const FLOAT_TOLERANCE = '1e-7%';

/** Three weights of 33.33% make a whole. */
const NEARLY_ALL = 0.9998;

export interface Mark {
  /** Of the blank, from -1 to 1. */
  share: number;
  /** Those that the answer met. */
  keys: Key[];
}

export function markBlank(rule: Rule, typed: string): Mark {
  if (rule.ticks) return markTicks(rule, typed);
  const quantity = rule.keys.some(({ compare }) => compare === 'number') && quantityOf(rule, typed);
  let best: Mark | undefined;
  for (const key of rule.keys) {
    const share =
      key.compare === 'number'
        ? shareOfQuantity(key, rule, quantity)
        : shareOfText(key, rule, typed);
    if (share === undefined) continue;
    if (!best || share > best.share) best = { share, keys: [key] };
    if (rule.takesFirst || share === 1) break;
  }
  return best ?? { share: 0, keys: [] };
}

/** Without weights, a wrong tick cancels a right one. */
function markTicks({ keys }: Rule, typed: string): Mark {
  const ticked = ticksOf(typed);
  const met = keys.filter(({ answer }) => ticked.includes(answer));
  const sum = keys.some(({ weight }) => weight !== undefined)
    ? met.reduce((total, { weight = 1 }) => total + weight, 0)
    : (2 * met.length - ticked.length) / keys.length;
  return { share: sum > NEARLY_ALL ? 1 : sum < 1 - NEARLY_ALL ? 0 : sum, keys: met };
}

/** Undefined if the answer does not meet the key. */
function shareOfText(key: Key, rule: Rule, typed: string): number | undefined {
  const { weight = 1 } = key;
  if (key.compare === 'option') return typed === key.answer ? weight : undefined;
  const readings = [typed, ...(rule.unit ? withoutUnit(typed, rule.unit) : [])];
  return readings.some((text) => meets(key, rule, text)) ? weight : undefined;
}

function meets(key: Key, rule: Rule, typed: string): boolean {
  const { answer, exact = answer } = key;
  if (key.compare === 'pattern') return fitsPattern(typed, answer, rule);
  if (key.compare === 'expression') {
    const [given, wanted] = [
      readExpression(typed, rule),
      readExpression(exact, { decimalComma: false }),
    ];
    return given.ok && wanted.ok && areEquivalent(given.expression, wanted.expression);
  }
  const typos = parseTypos(key.tolerance);
  if (isSameText(typed, answer, rule, typos)) return true;
  if (exact !== answer && isSameText(typed, exact, rule, typos)) return true;
  const reading = key.compare === 'plain' && readNumber(typed, { decimalComma: rule.decimalComma });
  return reading ? isNear(key, reading, reading.value) : false;
}

export interface Quantity extends NumberReading {
  /** In the unit of the keys, if a known one was typed. */
  converted?: Rational;
}

export function quantityOf({ decimalComma, unit, units }: Rule, typed: string): Quantity | false {
  if (!unit && !units) return readNumber(typed, { decimalComma }) ?? false;
  const known = Object.entries({ ...(unit && { [unit]: '1' }), ...units });
  const takesAnyUnit = units !== undefined;
  const reading = readNumber(typed, {
    decimalComma,
    units: known.map(([name]) => name),
    takesAnyUnit,
  });
  if (!reading) return false;
  const multiplier = parseNumber(
    known.find(([name]) => unitForm(name) === reading.unit)?.[1].trim() ?? '',
  );
  return multiplier?.numerator
    ? { ...reading, converted: over(reading.value, multiplier) }
    : reading;
}

/** Undefined if the reading does not meet the key. */
export function shareOfQuantity(
  key: Key,
  rule: Rule,
  reading: Quantity | false,
): number | undefined {
  if (!reading) return undefined;
  const { weight = 1 } = key;
  const { unit, unitPenalty } = rule;
  if (reading.converted && isNear(key, reading, reading.converted)) return weight;
  if (!isNear(key, reading, reading.value)) return undefined;

  // The number is right, and its unit is missing or wrong.
  if (reading.unit === undefined && (unit || unitPenalty === undefined)) return weight;
  if (unitPenalty === undefined) return undefined;
  const lost = unitPenalty * (rule.isPenaltyOfBlank ? 1 : weight);
  return weight > 0 ? Math.max(weight - lost, 0) : weight;
}

function isNear(key: Key, { plain }: NumberReading, value: Rational): boolean {
  const { answer, exact = answer, tolerance, isFloat } = key;
  // `14/2` is no answer to "What is 14/2?": a fraction counts only where the key is one.
  if (plain.includes('/') && !exact.includes('/')) return false;
  if (answer.trim() === '*') return true;
  const ends = endsOf(answer);
  if (ends) return isBetween(value, ends);
  if (isFloat && value.numerator === 0n && isNoise(Number(exact))) return true;

  const tolerances = [tolerance || '0', ...(isFloat ? [FLOAT_TOLERANCE] : [])].map(parseTolerance);
  return [...new Set([exact, answer])].some((text) => {
    const number = parseNumber(text.trim());
    return number && tolerances.some((isWithin) => isWithin?.(value, number));
  });
}

/** Something to type that meets the key. */
export function answerFor({ answer, compare, exact }: Key, rule: Rule): string {
  // A star that is a word of its own must stand for something, as spare spaces are dropped.
  if (compare === 'pattern') return piecesOf(answer.replace(/(?<!\S)\*+(?!\S)/g, '\\*')).join('');
  if (compare === 'expression') return exact ?? answer;
  if (compare !== 'number') return answer;
  const number = answer.trim() === '*' ? '0' : (endsOf(answer)?.[0] ?? answer);
  const unit = rule.unit ? undefined : baseUnitOf(rule);
  return unit ? `${number} ${unit}` : number;
}

/** The unit that the keys are in. */
export function baseUnitOf({ unit, units }: Rule): string | undefined {
  return (
    unit ?? Object.entries(units ?? {}).find(([, multiplier]) => Number(multiplier) === 1)?.[0]
  );
}

/** An answer that earns the most. */
export function bestAnswerOf(rule: Rule): string {
  const { keys } = rule;
  if (rule.ticks)
    return keys.flatMap(({ answer, weight = 1 }) => (weight > 0 ? answer : [])).join('\n');
  const best = keys.reduce((a, b) => ((b.weight ?? 1) > (a.weight ?? 1) ? b : a));
  return answerFor(best, rule);
}
