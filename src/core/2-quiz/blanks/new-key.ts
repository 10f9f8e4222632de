// Writes a group of answers as a key that takes those answers, and no others.
import { z } from 'zod';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { isError } from '../format/problem.ts';
import type { NewKey, Obstacle } from '../questions/grouping.ts';
import { referencesIn } from '../scripts/references.ts';
import type { Script } from '../scripts/scripts.ts';
import type { Variables } from '../scripts/variables.ts';
import { fillBlank } from './blank.ts';
import { checkBlank } from './checks.ts';
import { type BlankDefinition, keysOf, type WrittenKey } from './definition.ts';
import { markBlank } from './marking.ts';
import { isDecimal } from './numbers.ts';
import { type Relation, scriptFor } from './relations.ts';
import { mainKeyOf, type Wish } from './sorting.ts';

/** A blank of the published version. */
export interface Target {
  name: string;
  written: BlankDefinition;
  script: Script | null;
}

/** A member of the group, on whom the key is tried. */
export interface Member {
  typed: string;
  variables: Variables;
  language: string;
}

type Spelled = Omit<NewKey, 'blank' | 'index'> & { index?: number };

export function newKeyFor(wish: Wish, target: Target, member: Member): NewKey | Obstacle {
  const spelled = spell(wish, target, member);
  if (typeof spelled === 'string') return spelled;
  const keys = keysOf(target.written);
  if (keys.length >= QUIZ_LIMITS.options && !spelled.replaces) return 'too_many_keys';
  // Where the first key that fits counts, none that earns less may stand before the new one.
  const lesser = keys.findIndex(({ weight = 1 }) => weight < 1);
  const index = target.written.match === 'first' && lesser !== -1 ? lesser : keys.length;
  return { blank: target.name, index, ...spelled };
}

function spell(wish: Wish, target: Target, member: Member): Spelled | Obstacle {
  switch (wish.kind) {
    case 'none':
      return wish.obstacle;
    case 'option':
      return asOption(wish.text, target.written);
    case 'relation':
      return asRelation(wish.relation, target);
    case 'number':
      return tried(asNumber(wish.text, target.written), target, member);
    case 'expression':
      return tried({ answer: wish.text }, target, member);
    case 'text': {
      const { compare } = target.written;
      if (compare === 'number' || compare === 'expression') return 'unreadable';
      return tried(asText(wish.text, target), target, member);
    }
  }
}

function asOption(answer: string, written: BlankDefinition): Spelled | Obstacle {
  if (!written.options?.includes(answer)) return 'other_problem';
  const keys = keysOf(written);
  const index = keys.findIndex((key) => key.answer === answer);
  if (index === -1) return { answer };
  return (keys[index]?.weight ?? 1) === 1 ? 'already_accepted' : { answer, index, replaces: true };
}

/** The blank's tolerance would let in the neighbours of the number too. */
function asNumber(answer: string, written: BlankDefinition): WrittenKey {
  const isBare = (key: WrittenKey): boolean => isDecimal(key.answer) && !key.tolerance;
  const isExactAnyway =
    !written.tolerance && (written.compare ?? [{ answer }, ...keysOf(written)].every(isBare));
  return isExactAnyway ? { answer } : { answer, tolerance: '0' };
}

function asText(text: string, { written, script }: Target): WrittenKey {
  const { compare, tolerance, unit, units } = written;
  let answer = compare === 'pattern' ? text.replaceAll('*', '\\*') : text;
  for (const { start } of script ? referencesIn(answer).reverse() : [])
    answer = `${answer.slice(0, start)}\\${answer.slice(start)}`;
  // A count of typos also keeps a key from being taken for a number or a range.
  const mayBeNumber = !compare && (isDecimal(text.trim()) || (unit ?? units) !== undefined);
  return tolerance || mayBeNumber ? { answer, tolerance: '0 typos' } : { answer };
}

/** Tries a key by the code that checks a quiz and marks an answer. */
function tried(key: WrittenKey, target: Target, member: Member): Spelled | Obstacle {
  const { name, written, script } = target;
  const isFixed = ({ answer }: WrittenKey): boolean =>
    !script || referencesIn(answer).every(({ isEscaped }) => isEscaped);
  const fill = (correct: WrittenKey[]): ReturnType<typeof fillBlank> =>
    fillBlank(name, { ...written, correct }, script ? member.variables : {}, member.language);

  if (markBlank(fill(keysOf(written).filter(isFixed)).rule, member.typed).share === 1)
    return 'already_accepted';
  const blank = fill([key]);
  const isSound = isFixed(key) && !checkBlank(blank).some(isError);
  return isSound && markBlank(blank.rule, member.typed).share === 1 ? key : 'not_a_key';
}

const ONE_VARIABLE = /^\$(?:([\p{L}_][\p{L}\d_]*)|\{([\p{L}_][\p{L}\d_]*)(?::(\.\d+[efg]))?\})$/u;

function asRelation(relation: Relation, { written, script }: Target): Spelled | Obstacle {
  const keys = keysOf(written);
  const main = mainKeyOf(keys);
  if (!main || !script) return 'regrade_first';
  const isKey = (answer: string): boolean => keys.some((key) => key.answer === answer);
  if (written.compare === 'expression') {
    const answer = `-(${main.answer})`;
    return isKey(answer) ? 'already_accepted' : { answer };
  }

  const [, bare, braced, format] = ONE_VARIABLE.exec(main.answer.trim()) ?? [];
  const variable = bare ?? braced;
  if (!variable) return 'key_not_variable';
  let name = `${variable}_${relation.name}`;
  const lines = (): string => scriptFor(relation, name, { variable, format });
  const source = script.source.replaceAll('\r\n', '\n');
  const isTaken = (): boolean => source.includes(name) || script.names.includes(name);
  while (isTaken() && !source.includes(lines())) name += '_';

  const answer = `\${${name}}`;
  if (isKey(answer)) return 'already_accepted';
  const tolerance = relation.rounds ? written.tolerance && '0' : main.tolerance;
  return { answer, tolerance, script: isTaken() ? undefined : lines() };
}

const isObject = (value: unknown): boolean => value instanceof Object;
/** Checks without copying, since the data is changed in place. */
const Mapping = z.custom<Record<string, unknown>>(isObject);

export function addKey(data: Record<string, unknown>, key: NewKey): void {
  const { answer, tolerance, index, replaces } = key;
  const blank = Mapping.parse(Mapping.parse(data.items)[key.blank]);
  const keys: unknown[] = Array.isArray(blank.correct) ? blank.correct : [blank.correct];
  keys.splice(index, replaces ? 1 : 0, tolerance ? { answer, tolerance } : answer);
  blank.correct = keys;
}
