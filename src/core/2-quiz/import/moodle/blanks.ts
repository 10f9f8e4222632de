// Moodle's typed answers and menus, as blanks that score alike.

import type { z } from 'zod';
import { type BlankDefinition, USUAL_LENGTH } from '../../blanks/definition.ts';
import { isDecimal } from '../../blanks/numbers.ts';
import { readNumber } from '../../blanks/reading.ts';
import { piecesOf } from '../../blanks/texts.ts';
import { endsOf } from '../../blanks/tolerances.ts';
import { QUIZ_LIMITS } from '../../format/limits.ts';
import { quote } from '../../format/problem.ts';
import { Unsupported } from '../limits.ts';
import type { Prose } from '../text/prose.ts';
import { type Answer, offered, reachingFullMarks, ticksCancel, weightOf } from './answers.ts';

export type Blank = z.input<typeof BlankDefinition>;

/** Its text is a number, a range `1..5`, `*` or a `${variable}`. */
export interface NumberAnswer extends Answer {
  /** A margin as Moodle writes it, or any of our tolerances: `1%`, `factor 1.05`, `${margin}`. */
  tolerance?: string;
}

export interface Units {
  /** How many of each make one of the key's unit. */
  multipliers: Record<string, string>;
  /** The share that a missing or wrong unit costs. */
  penalty: number;
  isPenaltyOfFullMark: boolean;
  /** Moodle lets the student pick from a list. */
  areListed: boolean;
}

const PRODUCT = /^[\p{L}\p{N})]{1,3} ?\* ?[\p{L}\p{N}(]{1,3}(?!\p{L})/u;

export function shortAnswerBlank(prose: Prose, given: Answer[], { useCase = false } = {}): Blank {
  const filled = given
    .map((answer) => ({ ...answer, text: answer.text.trim() }))
    .filter(({ text }) => text !== '');
  const answers = withoutIdleEnd(reachingFullMarks(prose, filled));
  const texts = answers.map(({ text }) => text);
  const isPattern = texts.some((text) => piecesOf(text).length > 1);
  if (texts.some((text) => PRODUCT.test(text)))
    prose.note('As in Moodle, a * in a key stands for any text. Write \\* if it means "times".');
  const looksNumeric = texts.some((text) => isDecimal(text) || endsOf(text));
  const room = 2 * texts.reduce((most, { length }) => Math.max(most, length), 0);
  return {
    ...keysFrom(
      isPattern ? answers : answers.map((each) => ({ ...each, text: piecesOf(each.text).join() })),
    ),
    compare: isPattern ? 'pattern' : looksNumeric ? 'text' : undefined,
    match: matchOf(answers),
    ignorecase: useCase ? false : undefined,
    maxlength: room > USUAL_LENGTH ? Math.min(room, QUIZ_LIMITS.blankLength) : undefined,
  };
}

export function numberBlank(prose: Prose, given: NumberAnswer[], units?: Units): Blank {
  const filled = given.filter(({ text }) => text.trim() !== '');
  const answers = withoutIdleEnd(reachingFullMarks(prose, filled)).map((answer) => {
    const text = numberKey(answer.text.trim());
    const hasMargin = text !== '*' && !endsOf(text);
    return { ...answer, text, tolerance: hasMargin ? toleranceOf(answer.tolerance) : undefined };
  });
  return {
    ...keysFrom(answers),
    compare: 'number',
    // A unit's penalty can make the first answer that fits the worse one.
    match: units && answers.length > 1 ? 'first' : matchOf(answers),
    // Moodle reads a lone comma so in every language.
    decimal_comma: true,
    ...(units && unitSettings(prose, units)),
  };
}

/** A menu, or with `ticks` a row of boxes. The texts are bare: see `optionOf`. */
export function optionsBlank(prose: Prose, given: Answer[], { ticks = false } = {}): Blank {
  const answers = offered(prose, given, { ticks });
  const needsNoWeights = ticks && ticksCancel(answers) && !answers.some((each) => each.feedback);
  const keys = needsNoWeights
    ? answers.filter(({ fraction }) => fraction > 0).map(({ text }) => ({ text, fraction: 1 }))
    : answers.filter(({ fraction, feedback }) => fraction !== 0 || feedback);
  return {
    options: answers.map(({ text }) => text),
    ...keysFrom(keys, { statesAllWeights: ticks && !needsNoWeights }),
    ticks: ticks || undefined,
  };
}

function keysFrom(
  answers: NumberAnswer[],
  { statesAllWeights = false } = {},
): Pick<Blank, 'correct' | 'tolerance'> {
  const [first] = answers;
  const shared = answers.every(({ tolerance }) => tolerance === first?.tolerance);
  const keys = answers.map(({ text, fraction, feedback, tolerance }) => {
    const details = {
      weight: fraction === 1 && !statesAllWeights ? undefined : weightOf(fraction),
      tolerance: shared ? undefined : tolerance,
      hint: feedback || undefined,
    };
    return Object.values(details).some(Boolean) ? { answer: text, ...details } : text;
  });
  const [sole] = keys;
  return {
    correct: keys.length === 1 && typeof sole === 'string' ? sole : keys,
    tolerance: shared ? first?.tolerance : undefined,
  };
}

/** Wrong answers at the end, with nothing to say, change nothing. */
function withoutIdleEnd<Each extends Answer>(answers: Each[]): Each[] {
  const last = answers.findLastIndex(({ fraction, feedback }) => fraction !== 0 || feedback);
  return answers.slice(0, last + 1);
}

/** Moodle takes the first answer that fits, which is the best one while their grades fall. */
function matchOf(answers: Answer[]): 'first' | undefined {
  const rises = answers.some(({ fraction }, at) => fraction > (answers[at - 1]?.fraction ?? 1));
  return rises ? 'first' : undefined;
}

function plainNumber(text: string): string | undefined {
  if (text.length > USUAL_LENGTH) return undefined;
  return readNumber(text, { decimalComma: true })?.plain;
}

function numberKey(text: string): string {
  const key = text === '*' || text.startsWith('${') || endsOf(text) ? text : plainNumber(text);
  if (key === undefined) throw new Unsupported(`Its answer ${quote(text)} is not a number.`);
  return key;
}

function toleranceOf(written = ''): string | undefined {
  const text = written.trim().replace(/^[-+]/, '');
  const margin = plainNumber(text) ?? text;
  return Number(margin) === 0 ? undefined : margin;
}

function unitSettings(prose: Prose, units: Units): Partial<Blank> {
  const { multipliers, penalty, isPenaltyOfFullMark, areListed } = units;
  if (areListed) prose.note('The unit is typed after the number, and not picked from a list.');
  return {
    units: multipliers,
    unit_penalty: weightOf(penalty),
    unit_penalty_of: isPenaltyOfFullMark && penalty > 0 ? 'blank' : undefined,
    placeholder: areListed ? Object.keys(multipliers).join(', ') : undefined,
  };
}
