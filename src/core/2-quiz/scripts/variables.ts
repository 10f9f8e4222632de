import { z } from 'zod';

/** A script's global: what Python's `str()` writes for it, and how it may be compared. */
const Variable = z.object({
  text: z.string(),
  kind: z.enum(['boolean', 'exact', 'float', 'other']),
  edition: z.literal(2).optional(),
});
export type Variable = z.infer<typeof Variable>;

export const Variables = z.record(z.string(), Variable);
export type Variables = z.infer<typeof Variables>;

// Braces count only as a pair, so that `\frac{$a}{$b}` keeps its own.
const REFERENCE = /\$(?:\{([\p{L}\p{N}_]+)\}|([\p{L}\p{N}_]+))/gu;

/** Replaces each `$name` and `${name}` once. A name that is not a variable stays as it is. */
export function substitute(text: string, variables: Variables): string {
  if (!text.includes('$')) return text;
  return text.replace(REFERENCE, (reference, braced?: string, bare = '') => {
    const word = braced ?? String(bare);
    for (const name of readings(word, braced !== undefined)) {
      const variable = lookUp(variables, name);
      if (variable) return variable.text + word.slice(name.length);
    }
    return reference;
  });
}

/** For each reference in the text, the names that it may stand for, the longest first. */
export function references(text: string): string[][] {
  return [...text.matchAll(REFERENCE)].map(([, braced, bare = '']) =>
    readings(braced ?? bare, braced !== undefined),
  );
}

/** The variable that the text consists of, if it holds nothing else. */
export function soleVariable(text: string, variables: Variables): Variable | undefined {
  const match = /^\$(?:\{(.+)\}|(.+))$/.exec(text.trim());
  return lookUp(variables, match?.[1] ?? match?.[2] ?? '');
}

export function lookUp(variables: Variables, name: string): Variable | undefined {
  return Object.hasOwn(variables, name) ? variables[name] : undefined;
}

/** Python allows `año` as a name, while in `$nº` and `$x²` the name ends with the ASCII. */
function readings(word: string, isBraced: boolean): string[] {
  const ascii = /^\w*/.exec(word)?.[0] ?? '';
  return isBraced || ascii === word || ascii === '' ? [word] : [word, ascii];
}

/** For a text that is no Markdown: a key, an option, a placeholder. */
export function substitutePlain(text: string, variables: Variables): string {
  return substitute(text, variables);
}

/** Makes the variables of a new run substitute as those that an attempt stored do. */
export function inEditionOf(stored: Variables, fresh: Variables): Variables {
  if (Object.values(stored).every(({ edition }) => edition !== undefined)) return fresh;
  return Object.fromEntries(
    Object.entries(fresh).map(([name, { text, kind }]) => [name, { text, kind }]),
  );
}
