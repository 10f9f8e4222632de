import type { z } from 'zod';
import { flag, listOf, mapping, text, wholeNumber } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { error, type Finding, quote, warning } from '../format/problem.ts';
import { collisions } from '../questions/options.ts';
import { soleVariable, substitutePlain, type Variables } from '../scripts/variables.ts';
import { isWithin, parseNumber, parseTolerance, parseTypedNumber } from './numbers.ts';

const USUAL_LENGTH = 100;

/** A float allows a relative error of 1e-9. */
const IMPLIED_TOLERANCES = { exact: '0', float: '1e-7%', boolean: '', other: '' };

export const BlankDefinition = mapping({
  correct: text,
  options: listOf(text).optional(),
  maxlength: wholeNumber(1, QUIZ_LIMITS.blankLength).default(USUAL_LENGTH),
  placeholder: text.default(''),
  ignorecase: flag.default(true),
  trim: flag.default(true),
  partial_answer: flag.default(false),
  tolerance: text.optional(),
});
export type BlankDefinition = z.infer<typeof BlankDefinition>;

/** One blank of a FillIn, with the variables of a seed filled in. */
export interface Blank {
  name: string;
  definition: BlankDefinition;
  findings: Finding[];
  /** The author's `maxlength`, unless the key would not fit in it. */
  maxlength: number;
  accepts(typed: string, language: string): boolean;
}

export function fillBlank(name: string, written: BlankDefinition, variables: Variables): Blank {
  const fill = (value: string): string => substitutePlain(value, variables);
  const definition = {
    ...written,
    correct: fill(written.correct),
    options: written.options?.map(fill),
    placeholder: fill(written.placeholder),
    tolerance: written.tolerance && fill(written.tolerance),
  };
  const { correct, options, maxlength } = definition;
  if (options) {
    const findings = checkDropdown(name, correct, options);
    return { name, definition, findings, maxlength, accepts: (typed) => typed === correct };
  }

  const kind = soleVariable(written.correct, variables)?.kind;
  const implied = IMPLIED_TOLERANCES[kind ?? 'other'];
  const stated = definition.tolerance || implied;
  const tolerance = parseTolerance(stated);
  const number = tolerance && parseNumber(correct.trim());

  const findings: Finding[] = [];
  if (definition.tolerance && !number) findings.push(badTolerance(name, definition));
  if (correct.length > maxlength) findings.push(keyTooLong(name, definition));

  return {
    name,
    // With its tolerance spelled out, the definition scores alike without its variables.
    definition: { ...definition, tolerance: number ? stated : definition.tolerance },
    findings,
    maxlength: correct.length > maxlength ? Math.max(USUAL_LENGTH, correct.length) : maxlength,
    accepts(typed, language) {
      if (!number) return comparable(typed, definition) === comparable(correct, definition);
      // `14/2` is no answer to "What is 14/2?": a fraction counts only where the key is one.
      if (typed.includes('/') && !correct.includes('/')) return false;
      const value = parseTypedNumber(plain(typed), language);
      const allowed = [tolerance, parseTolerance(implied)];
      return allowed.some((each) => value && each && isWithin(value, number, each));
    },
  };
}

/** Undoes what phones and word processors do to typed text. */
function plain(typed: string): string {
  return typed
    .replace(/[‘’‚‛]/g, "'")
    .replace(/[“”„‟]/g, '"')
    .replace(/[\u00a0\u2007\u202f]/g, ' ');
}

function comparable(typed: string, { trim, ignorecase }: BlankDefinition): string {
  const trimmed = trim ? plain(typed).trim() : plain(typed);
  // Lower-casing writes a Greek sigma in two ways, by its place in the word.
  return (ignorecase ? trimmed.toLowerCase().replaceAll('ς', 'σ') : trimmed).normalize('NFC');
}

function checkDropdown(name: string, correct: string, options: string[]): Finding[] {
  const findings = collisions(['items', name, 'options'], options);
  if (options.includes(correct)) return findings;
  const missing = error(['items', name, 'correct'], {
    code: 'key_not_in_options',
    message: `The key of ${name}, ${quote(correct)}, is not among its options.`,
    remedy: 'Add it to "options", spelled exactly the same.',
  });
  return [missing, ...findings];
}

function badTolerance(name: string, { correct, tolerance = '' }: BlankDefinition): Finding {
  return error(['items', name, 'tolerance'], {
    code: 'bad_tolerance',
    message: `${name} cannot be compared as the number ${quote(correct)} ± ${quote(tolerance)}.`,
    remedy: 'Make the key a number such as 1.5, and the tolerance one such as 0.01 or 1%.',
  });
}

function keyTooLong(name: string, { correct, maxlength }: BlankDefinition): Finding {
  return warning(['items', name, 'maxlength'], {
    code: 'key_too_long',
    message: `The key of ${name}, ${quote(correct)}, is longer than its maxlength of ${maxlength}.`,
    remedy: 'Raise "maxlength". Until then the blank is widened for such variants.',
  });
}
