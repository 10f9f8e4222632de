import { z } from 'zod';
import { type Finding, type Path, quote, warning } from '../format/problem.ts';
import { type Answer, COLLISION, idsOf, InvalidAnswer } from './contract.ts';

export interface Option {
  id: string;
  text: string;
}

export const OptionId = z.union([z.string(), z.int().transform(String)]);

/** Two texts with one identity look the same to a student. */
export function identity(text: string): string {
  return text.normalize('NFC').trim();
}

export function indexesOf(items: readonly unknown[]): number[] {
  return items.map((_, index) => index);
}

export function inOrder<Item>(items: readonly Item[], order: readonly number[] = []): Item[] {
  return order.map((index) => {
    const item = items[index];
    if (item === undefined) throw new RangeError(`The layout names a missing item, ${index}.`);
    return item;
  });
}

/** Ids count up in the order shown, so that they say nothing of the key. */
export function numbered(texts: readonly string[], first = 1): Option[] {
  return texts.map((text, position) => ({ id: String(first + position), text }));
}

export function optionWith(options: readonly Option[], id: string): Option {
  const option = options.find((candidate) => candidate.id === id);
  if (!option) throw new InvalidAnswer(`names ${quote(id)}, which is not one of its options`);
  return option;
}

export function readDistinct(options: readonly Option[], ids: string[]): string[] {
  for (const id of ids) optionWith(options, id);
  if (new Set(ids).size < ids.length) throw new InvalidAnswer('names an option twice');
  return ids;
}

/** The index of the first text that repeats an earlier one, or -1. */
export function firstRepeat(texts: readonly string[]): number {
  const identities = texts.map(identity);
  return identities.findIndex((text, index) => identities.indexOf(text) < index);
}

export function collisions(path: Path, texts: readonly string[]): Finding[] {
  const repeated = texts[firstRepeat(texts)];
  if (repeated === undefined) return [];
  return [
    warning(path, {
      code: COLLISION,
      message: `Two choices are both ${quote(repeated)}.`,
      remedy: 'Make them differ. Until then such a question is drawn again, or its twins merged.',
    }),
  ];
}

/** One index for each distinct text: that of a right one among equals, or else of the first. */
export function merged(texts: readonly string[], isRight: (index: number) => boolean): number[] {
  const kept = new Map<string, number>();
  for (const [index, text] of texts.entries()) {
    if (!kept.has(identity(text)) || isRight(index)) kept.set(identity(text), index);
  }
  return [...kept.values()];
}

export function textsOfIds(options: readonly Option[], answer: Answer): string[] {
  return idsOf(answer).map((id) => optionWith(options, id).text);
}
