// A question's visible texts, with a gap wherever a value goes.
import { LRUCache } from 'lru-cache';
import { textsOf } from '../format/texts.ts';
import { upsert } from '../format/upsert.ts';
import { seededShuffle } from '../questions/shuffle.ts';
import type { Question } from '../quizzes/quiz.ts';
import { type Slot, templateOf } from '../scripts/template.ts';
import { lookUp, substitute, type Variables } from '../scripts/variables.ts';
import { instantiate } from '../types/index.ts';
import { type Token, tokensOf } from './tokens.ts';

/** The fields of a view that a student does not read. */
const UNSEEN = new Set<unknown>(['type', 'id', 'name', 'expects']);

/** A token of the question. With a `name`, it is part of that variable's value. */
export interface Expected extends Token {
  name?: string;
}

export interface Line {
  /** One of several choices or items, whose order differs between students. */
  isListed: boolean;
  pieces: (Token | Slot)[];
}

export function wordingOf({ definition, script }: Question): Line[] {
  const instance = instantiate(definition, {});
  const { view } = instance.show(instance.arrange(seededShuffle('')));
  return textsOf(view)
    .filter(({ path }) => !UNSEEN.has(path.at(-1)))
    .map(({ path, text }) => ({
      isListed: path.length > 1,
      pieces: script ? piecesOf(text) : tokensOf(text),
    }))
    .filter(({ pieces }) => pieces.length > 0);
}

function piecesOf(text: string): Line['pieces'] {
  // A figure's address may hold a value, which nobody can retype.
  const { head, slots } = templateOf(text.replace(/\]\([^()]*\)/g, ']'));
  return [
    ...tokensOf(head),
    ...slots.flatMap((slot) => [
      ...(slot.isEscaped ? tokensOf(slot.written) : [slot]),
      ...tokensOf(slot.after),
    ]),
  ];
}

const values = new LRUCache<string, Expected[]>({
  maxSize: 2 ** 20,
  sizeCalculation: (_, key) => key.length,
});

/** The line as a student with these variables read it. */
export function fill({ pieces }: Line, variables: Variables): Expected[] {
  return pieces.flatMap((piece): Expected | Expected[] => {
    if (!('names' in piece)) return piece;
    const name = piece.names.find((each) => lookUp(variables, each));
    if (name === undefined) return tokensOf(piece.written);
    const value = substitute(piece.written, variables);
    const followsMinus = /[-−]$/.test(piece.before.trimEnd());
    return upsert<string, Expected[]>(values, `${name} ${followsMinus} ${value}`, () =>
      tokensOfValue(value, followsMinus).map((token) => ({ ...token, name })),
    );
  });
}

function tokensOfValue(value: string, followsMinus: boolean): Token[] {
  // Python's point never separates thousands, and a fourth decimal says so.
  const exact = value.replace(/\d\.\d{3}(?!\d)/g, '$&0');
  // After the author's own minus, a reader cannot tell whose sign it is.
  return followsMinus && /^\d/.test(value) ? tokensOf(`- ${exact}`).slice(1) : tokensOf(exact);
}
