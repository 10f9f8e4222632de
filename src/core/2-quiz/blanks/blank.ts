import { LRUCache } from 'lru-cache';
import {
  soleVariable,
  substitute,
  substitutePlain,
  type Variable,
  type Variables,
} from '../scripts/variables.ts';
import { type BlankDefinition, keysOf, USUAL_LENGTH, type WrittenKey } from './definition.ts';
import { answerFor, FLOAT_TOLERANCE } from './marking.ts';
import { isDecimal, isNumber } from './numbers.ts';
import type { Key, Rule } from './rule.ts';
import { endsOf, parseTypos } from './tolerances.ts';

/** One blank of a FillIn, with the variables of a seed filled in. */
export interface Blank {
  written: BlankDefinition;
  definition: BlankDefinition;
  rule: Rule;
  /** What a student must be able to type. */
  longestKey: string;
  /** The author's `maxlength`, unless a key would not fit in it. */
  maxlength: number;
}

export function fillBlank(
  name: string,
  written: BlankDefinition,
  variables: Variables,
  language: string,
): Blank {
  const fill = (text: string): string => substitutePlain(text, variables);
  const keys = keysOf(written).map((key) => fillKey(key, written, variables));
  const rule: Rule = {
    name,
    keys,
    trim: written.trim,
    ignorecase: written.ignorecase,
    decimalComma: written.decimal_comma ?? usesDecimalComma(language),
    isLiteral: written.compare && written.compare === 'text',
    takesFirst: written.match && written.match === 'first',
    ticks: written.ticks && written.options !== undefined,
    unit: written.unit && fill(written.unit),
    units:
      written.units &&
      Object.fromEntries(Object.entries(written.units).map(([unit, by]) => [unit, fill(by)])),
    unitPenalty: written.unit_penalty,
    isPenaltyOfBlank: written.unit_penalty_of && written.unit_penalty_of === 'blank',
  };

  // Node is several times slower at a spread that is followed by new keys.
  const definition: BlankDefinition = Object.assign({}, written, spelledOut(written, keys, fill));
  definition.options = written.options?.map(fill);
  definition.placeholder = fill(written.placeholder);
  if (rule.unit) definition.unit = rule.unit;
  if (rule.units) definition.units = rule.units;

  let longestKey = '';
  for (const key of written.options ? [] : keys) {
    const answer = answerFor(key, rule);
    if ((key.weight ?? 1) > 0 && answer.length > longestKey.length) longestKey = answer;
  }
  const { length } = longestKey;
  const maxlength = length > written.maxlength ? Math.max(USUAL_LENGTH, length) : written.maxlength;
  return { written, definition, rule, longestKey, maxlength };
}

/** With its tolerances spelled out, a definition scores alike without its variables. */
function spelledOut(
  written: BlankDefinition,
  keys: Key[],
  fill: (text: string) => string,
): Pick<BlankDefinition, 'correct' | 'tolerance' | 'compare'> {
  const toleranceOf = ({ compare, tolerance, isFloat, answer }: Key): string | undefined =>
    compare !== 'number' || tolerance || !isNumber(answer.trim())
      ? tolerance
      : isFloat
        ? FLOAT_TOLERANCE
        : '0';
  const [first] = keys;
  if (typeof written.correct === 'string' && first) {
    const spelled = { correct: first.answer, tolerance: toleranceOf(first) };
    const isSpelling = first.compare === 'text' && isDecimal(first.answer) && written.trim;
    return isSpelling ? { ...spelled, compare: 'text' } : spelled;
  }
  return {
    correct: keys.map((key) => {
      const { answer, weight, hint } = key;
      return { answer, weight, hint, tolerance: toleranceOf(key) };
    }),
    tolerance: written.tolerance && fill(written.tolerance),
  };
}

function fillKey(written: WrittenKey, blank: BlankDefinition, variables: Variables): Key {
  const variable = soleVariable(written.answer, variables);
  const stated = written.tolerance ?? blank.tolerance;
  const tolerance = stated && substitutePlain(stated, variables);
  const isGuarded = blank.compare === 'pattern' || (blank.compare === 'expression' && !variable);
  const answer = substitutePlain(written.answer, isGuarded ? guarded(variables, blank) : variables);
  const exact = variable && !isGuarded && variable.text !== answer ? variable.text : undefined;

  const text = (exact ?? answer).trim();
  const isNumeric = variable?.kind === 'exact' || variable?.kind === 'float';
  const hasUnit = blank.unit !== undefined || blank.units !== undefined;
  function comparison(): Key['compare'] {
    if (blank.options) return 'option';
    if (blank.compare) return blank.compare;
    if (tolerance && parseTypos(tolerance) !== undefined) return 'text';
    if ((isNumeric || tolerance || hasUnit) && isNumber(text)) return 'number';
    if (hasUnit && endsOf(text)) return 'number';
    // A script that makes its number a string asks for that spelling.
    return !variable && blank.trim && isDecimal(text) ? 'plain' : 'text';
  }

  return {
    answer,
    compare: comparison(),
    weight: written.weight,
    hint: written.hint && substitute(written.hint, variables),
    tolerance,
    exact,
    isFloat: variable?.kind === 'float' || undefined,
  };
}

/** A value is never syntax: its asterisk is no wildcard, and `$a^2` squares its sign too. */
function guarded(variables: Variables, { compare }: BlankDefinition): Variables {
  const entries = Object.entries(variables).map(([name, variable]): [string, Variable] => {
    const { text } = variable;
    const isSafe = compare === 'pattern' ? !text.includes('*') : /^([\d.]+|\p{L}+)$/u.test(text);
    if (isSafe) return [name, variable];
    const safe = compare === 'pattern' ? text.replaceAll('*', '\\*') : `(${text})`;
    return [name, { text: safe, kind: 'other' }];
  });
  return Object.fromEntries(entries);
}

const commaByLanguage = new LRUCache<string, boolean>({ max: 200 });

function usesDecimalComma(language: string): boolean {
  const known = commaByLanguage.get(language);
  if (known !== undefined) return known;
  // English stands second so that an unknown language never takes the server's own locale.
  const usesComma = (1.5).toLocaleString([language, 'en']).includes(',');
  commaByLanguage.set(language, usesComma);
  return usesComma;
}
