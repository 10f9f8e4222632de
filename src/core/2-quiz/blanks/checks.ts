import { readExpression } from '../expressions/read.ts';
import { type Complaint, error, type Finding, quote, warning } from '../format/problem.ts';
import { collisions, firstRepeat } from '../questions/options.ts';
import type { Blank } from './blank.ts';
import { type BlankDefinition, keysOf } from './definition.ts';
import { baseUnitOf } from './marking.ts';
import { isNumber, parseNumber } from './numbers.ts';
import type { Key, Rule } from './rule.ts';
import { endsOf, isBetween, parseTolerance, parseTypos } from './tolerances.ts';

type Setting = keyof BlankDefinition;

/** A zero in front, a zero at the end of the decimals, a plus or an exponent. */
const TELLING_SPELLING = /^-?0\d|\.\d*0$|^\+|e/i;

export function checkBlank(blank: Blank): Finding[] {
  const { rule, written, definition, longestKey } = blank;
  const { name } = rule;
  const findings: Finding[] = [];
  const report = (as: typeof error, setting: Setting, complaint: Complaint | undefined): void => {
    if (complaint) findings.push(as(['items', name, setting], complaint));
  };

  for (const key of rule.keys) {
    report(error, 'correct', badKey(key, name, definition.options));
    report(error, 'tolerance', badTolerance(key, blank));
    report(warning, 'correct', unclearKey(key, blank));
  }
  report(error, 'units', badUnits(rule));
  report(error, 'ticks', badTicks(blank));
  for (const [setting, reason] of idleSettings(blank)) {
    const message = `"${setting}" has no effect on ${name}, ${reason}.`;
    report(warning, setting, { code: 'no_effect', message, remedy: 'Remove it.' });
  }
  if (longestKey.length > written.maxlength) {
    report(warning, 'maxlength', {
      code: 'key_too_long',
      message: `The key of ${name}, ${quote(longestKey)}, is longer than its maxlength of ${written.maxlength}.`,
      remedy: 'Raise "maxlength". Until then the blank is widened for such variants.',
    });
  }
  if (definition.options)
    findings.push(...collisions(['items', name, 'options'], definition.options));
  return findings;
}

function badKey(key: Key, name: string, options: string[] | undefined): Complaint | undefined {
  const { answer, compare, exact = answer } = key;
  const complain = (code: string, fault: string, remedy: string): Complaint => ({
    code,
    message: `The key of ${name}, ${quote(answer)}, ${fault}.`,
    remedy,
  });
  if (options && !options.includes(answer)) {
    const remedy = 'Add it to "options", spelled exactly the same.';
    return complain('key_not_in_options', 'is not among its options', remedy);
  }
  if (compare === 'number' && !isNumber(exact.trim()) && answer.trim() !== '*') {
    const ends = endsOf(answer);
    if (ends && isBetween(parseNumber(ends[0]), ends)) return undefined;
    const remedy = 'Write a number such as 1.5, or a range from low to high such as 1.4 to 1.6.';
    return complain('bad_key', 'is no number or range', remedy);
  }
  const reading = compare === 'expression' && readExpression(exact, { decimalComma: false });
  if (!reading || reading.ok) return undefined;
  const fault = `cannot be read as an expression${reading.near ? ` near ${quote(reading.near)}` : ''}`;
  return complain('bad_key', fault, 'Write it as a student would type it, such as 2(x+1)^2.');
}

function badTolerance(key: Key, { rule, written }: Blank): Complaint | undefined {
  const { answer, compare, tolerance, exact = answer } = key;
  if (!tolerance || compare === 'option') return undefined;
  const isNumeric = (each: Key): boolean => each.compare === 'number';
  if (compare === 'text' && parseTypos(tolerance) !== undefined) return undefined;
  if (isNumeric(key) && isNumber(exact.trim())) {
    if (parseTolerance(tolerance)) return undefined;
  } else {
    // The tolerance of a whole blank is meant for those of its keys that are numbers.
    const isOwn = keysOf(written)[rule.keys.indexOf(key)]?.tolerance !== undefined;
    if (!isOwn && rule.keys.some((other) => other !== key && isNumeric(other))) return undefined;
  }
  return {
    code: 'bad_tolerance',
    message: `${rule.name} cannot be compared as the number ${quote(answer)} ± ${quote(tolerance)}.`,
    remedy:
      'Make the key a number such as 1.5, and the tolerance one such as 0.01, 1% or 3 digits. A text takes one such as 2 typos.',
  };
}

function unclearKey({ answer, compare }: Key, { rule, written }: Blank): Complaint | undefined {
  const isUnclear =
    compare === 'plain'
      ? TELLING_SPELLING.test(answer.trim())
      : compare === 'text' && !written.compare && answer.includes(' to ') && endsOf(answer);
  if (!isUnclear || !keysOf(written).some((key) => key.answer === answer)) return undefined;
  const reading =
    compare === 'plain' ? 'is met by any spelling of that number' : 'is a text, and not a range';
  return {
    code: 'text_or_number',
    message: `The key of ${rule.name}, ${quote(answer)}, ${reading}.`,
    remedy: 'Add "compare: text" if it must be typed just so, or else "compare: number".',
  };
}

function badUnits(rule: Rule): Complaint | undefined {
  if (!rule.units) return undefined;
  const isPositive = (text: string): boolean => (parseNumber(text.trim())?.numerator ?? 0n) > 0n;
  if (Object.values(rule.units).every(isPositive) && baseUnitOf(rule)) return undefined;
  return {
    code: 'bad_units',
    message: `The units of ${rule.name} need multipliers above 0, and that of the key needs 1.`,
    remedy: "Say how many of each make one of the key's unit, as in {m: 1, cm: 100}.",
  };
}

function badTicks({ rule, definition: { options = [] } }: Blank): Complaint | undefined {
  if (!rule.ticks) return undefined;
  const isSound =
    options.every((option) => /^.+$/.test(option)) &&
    firstRepeat(rule.keys.map(({ answer }) => answer)) === -1;
  if (isSound) return undefined;
  return {
    code: 'bad_ticks',
    message: `${rule.name} has an option that is not one line of text, or names a key twice.`,
    remedy: 'Write each option on one line, and each key once.',
  };
}

function idleSettings({ written, rule }: Blank): [Setting, string][] {
  const idle: [Setting, string][] = [];
  const add = (reason: string, ...settings: Setting[]): void => {
    for (const setting of settings)
      if (written[setting] !== undefined) idle.push([setting, reason]);
  };
  if (written.options) add('which has options', 'compare', 'tolerance', 'decimal_comma');
  else add('which has no options', 'ticks');
  if (rule.ticks) add('whose ticks are added up', 'match');
  if (!rule.keys.some(({ compare }) => compare === 'number')) add('which is no number', 'units');
  if (!written.units) add('which has no "units"', 'unit_penalty');
  if (written.unit_penalty === undefined) add('which has no "unit_penalty"', 'unit_penalty_of');
  return idle;
}
