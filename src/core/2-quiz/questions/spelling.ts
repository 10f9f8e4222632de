import { distance } from 'fastest-levenshtein';

/** Numbers, words and single signs. Spacing, emphasis and a sentence's punctuation are passed over. */
const TOKEN =
  /\d+(?:[.,]\d+)*|\p{L}+|[.!?](?=[\d=])|(?<=[\d)])!|\*(?=\s?[\d(])|(?<=\s)\*(?=\s)|[^\s.,;:!?¿¡'"‘’“”`*_]/gu;

/** Below this, one changed letter usually makes another word: cat and car. */
const SHORTEST_WITH_A_SLIP = 4;

/**
 * Whether two texts say the same, but for typos. It errs towards no: any change to a number, a sign
 * or the order of words counts, and so does more than one slip in a word.
 */
export function isSameButForTypos(before: string, after: string): boolean {
  if (before === after) return true;
  const [old, mended] = [tokensOf(before), tokensOf(after)];
  if (old.length === 0) return false;
  if (old.length !== mended.length) return isRespaced(old, mended);
  return old.every((token, index) => isSameWord(token, mended[index] ?? ''));
}

function tokensOf(text: string): string[] {
  return (
    text
      .normalize('NFD')
      .replace(/(?<=\p{Script=Latin})\p{M}+/gu, '')
      .normalize('NFC')
      .toLowerCase()
      .match(TOKEN) ?? []
  );
}

/** "alot" and "a lot". */
function isRespaced(old: string[], mended: string[]): boolean {
  const squeezed = (tokens: string[]): string =>
    tokens.map((token) => (/\d/.test(token) ? ` ${token} ` : token)).join('');
  return squeezed(old) === squeezed(mended);
}

function isSameWord(a: string, b: string): boolean {
  if (a === b) return true;
  // In scripts without spaces, one character is a word.
  if (!/^[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}]{3,}$/u.test(a + b)) return false;
  // A letter in front may turn a word round: typical and atypical.
  if (a.endsWith(b) || b.endsWith(a)) return false;
  if (Math.max(a.length, b.length) < SHORTEST_WITH_A_SLIP) return a.length === 3 && isSwap(a, b);
  return isSwap(a, b) || distance(a, b) === 1 || undoubled(a) === undoubled(b);
}

function undoubled(word: string): string {
  return word.replace(/(.)\1+/g, '$1');
}

/** Two neighbouring letters have changed places. */
function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2) === b;
}
