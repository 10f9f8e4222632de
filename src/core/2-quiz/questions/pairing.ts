import { identity, indexesOf } from './options.ts';
import { isSameButForTypos } from './spelling.ts';

/**
 * For each text that a student saw, the index of the same text in the corrected list, or undefined.
 * Equal texts pair up first. Of the rest, two pair up if each is the other's only near spelling.
 */
export function pairTexts(
  seen: readonly string[],
  corrected: readonly string[],
): (number | undefined)[] {
  const identities = corrected.map(identity);
  const free = indexesOf(corrected);
  const pairs = seen.map((text) => {
    const place = free.findIndex((index) => identities[index] === identity(text));
    return place === -1 ? undefined : free.splice(place, 1)[0];
  });

  const candidates = seen.map((text, index) =>
    pairs[index] === undefined
      ? free.filter((other) => isSameButForTypos(text, corrected[other] ?? ''))
      : [],
  );
  return pairs.map((pair, index) => {
    const [only, ...others] = candidates[index] ?? [];
    if (only === undefined || others.length > 0) return pair;
    return candidates.filter((each) => each.includes(only)).length === 1 ? only : undefined;
  });
}
