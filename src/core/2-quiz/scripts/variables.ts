import { z } from 'zod';
import { type Filling, inMarkdown, writeValue } from './in-markdown.ts';
import type { Reference } from './references.ts';
import { templateOf } from './template.ts';
import { shownOf, Variable } from './value.ts';

export type { Variable };

export const Variables = z.record(z.string(), Variable);
export type Variables = z.infer<typeof Variables>;

/**
 * An entry under this key, which is no name, marks the second edition of substitution. Attempts
 * without it were shown each value as `str()` writes it, wherever it stood, and must stay so.
 */
const EDITION = '$';
const SECOND: Variable = { text: '2', kind: 'other' };

/** An option may hold maths, while the dots of a key such as `$a·$b·$c` multiply. */
const OPENS_MATHS = /^(?:[^·]*[\s(])?·\S/;

/** For the variables of a new run. */
export function markEdition(variables: Variables): Variables {
  variables[EDITION] = SECOND;
  return variables;
}

/** Makes the variables of a new run substitute as those that an attempt stored do. */
export function inEditionOf(stored: Variables, fresh: Variables): Variables {
  if (EDITION in stored) return markEdition({ ...fresh });
  return Object.fromEntries(Object.entries(fresh).filter(([name]) => name !== EDITION));
}

/** Replaces each reference in a Markdown text once. A name that is no variable stays as it is. */
export function substitute(text: string, variables: Variables): string {
  if (!text.includes('$')) return text;
  if (!(EDITION in variables)) return inFirstEdition(text, variables);
  return (
    soleWholeNumber(text, variables) ??
    inMarkdown(templateOf(text), (slot) => fillingOf(slot, variables))
  );
}

/** For a text that is no Markdown: a key, an option, a placeholder. */
export function substitutePlain(text: string, variables: Variables): string {
  if (!text.includes('$')) return text;
  if (!(EDITION in variables)) return inFirstEdition(text, variables);
  const number = soleWholeNumber(text, variables);
  if (number) return number;

  const { head, slots } = templateOf(text);
  const hasMaths = OPENS_MATHS.test(text);
  let [done, value] = [head, ''];
  for (const slot of slots) {
    const { variable, rest = '' } = (slot.isEscaped ? undefined : fillingOf(slot, variables)) ?? {};
    if (!variable) value = slot.written;
    else if (hasMaths && slot.position)
      value = writeValue(slot, variable, rest + slot.after, value);
    // A number that is a key must be readable as one, so it has no padding or separators.
    else value = slot.hasFormat ? variable.text : shownOf(variable);
    done += value + rest + slot.after;
  }
  return done;
}

/** The variable that the text consists of, if it holds nothing else. */
export function soleVariable(text: string, variables: Variables): Variable | undefined {
  const match = /^\$(?:\{(.+)\}|([^:]+))$/.exec(text.trim());
  return lookUp(variables, match?.[1] ?? match?.[2] ?? '');
}

export function lookUp(variables: Variables, name: string): Variable | undefined {
  const variable = name !== EDITION && Object.hasOwn(variables, name) ? variables[name] : undefined;
  return variable?.fault ? undefined : variable;
}

/** Most choices, items and keys are one `$name` that holds an integer, which no rule touches. */
function soleWholeNumber(text: string, variables: Variables): string | undefined {
  const variable = /^\$\w+$/.test(text) ? lookUp(variables, text.slice(1)) : undefined;
  return variable && !variable.shown && /^-?\d+$/.test(variable.text) ? variable.text : undefined;
}

function fillingOf({ names }: Pick<Reference, 'names'>, variables: Variables): Filling {
  for (const name of names) {
    const variable = lookUp(variables, name);
    if (variable) return { variable, rest: names[0]?.slice(name.length) ?? '' };
  }
  return undefined;
}

function inFirstEdition(text: string, variables: Variables): string {
  if (Object.keys(variables).length === 0) return text;
  const { head, slots } = templateOf(text);
  return slots.reduce((done, slot) => {
    const filling = fillingOf(slot, variables);
    const value = filling ? filling.variable.text + filling.rest : slot.written;
    return done + (slot.isEscaped ? '\\' : '') + value + slot.after;
  }, head);
}
