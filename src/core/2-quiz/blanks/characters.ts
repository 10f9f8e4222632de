// Undoes what keyboards, phones and word processors do to typed text. Pages use this file too.

import { asciiDigit, OTHER_DIGIT } from '../format/digits.ts';

const INVISIBLE = /(?![\t-\r\x85])[\p{Default_Ignorable_Code_Point}\p{Cf}\p{Cc}]/gu;
const JOINER = /[\u200c\u200d]/;
const SPACE = /[\p{White_Space}\u2800]/gu;
const DASH = /[\p{Dash}\u02d7\u2043\u2796]/gu;
/** Ligatures, presentation forms, other widths, subscripts, the ellipsis, micro and degree signs. */
const OTHER_FORM = /[µ…℃℉ĳĲ₀-₎\ufb00-\ufdff\ufe50-\ufefc\uff00-\uffee]+/g;
const SUPERSCRIPT = /[⁰¹²³⁴-⁹⁺⁻]+/g;
const PLAIN_ASCII = /^[ -~]*$/;

/** What a key can ask a student to type exactly. */
export interface Kept {
  joiners?: boolean;
  digits?: boolean;
}

export function keptBy(key: string): Kept {
  return { joiners: JOINER.test(key), digits: key.search(OTHER_DIGIT) !== -1 };
}

export function withoutInvisibles(text: string, { joiners }: Kept = {}): string {
  return text.replace(INVISIBLE, (each) => (joiners && JOINER.test(each) ? each : ''));
}

/** Whether nothing can be seen of it. */
export function looksEmpty(text: string): boolean {
  return withoutInvisibles(text).replace(SPACE, '') === '';
}

export function straightened(text: string): string {
  return text
    .replace(/[‘’‚‛]/g, "'")
    .replace(/[“”„‟]/g, '"')
    .replace(/[\u00a0\u2007\u202f]/g, ' ');
}

/** Writes each character in its plainest form. `x²` becomes `x^2`, and never `x2`. */
export function plainForm(text: string, kept: Kept = {}): string {
  if (PLAIN_ASCII.test(text)) return text;
  const plain = straightened(withoutInvisibles(text, kept))
    .replace(SUPERSCRIPT, (raised) => raised.normalize('NFKC').replace(/^(?=.*\d)/, '^'))
    .replace(OTHER_FORM, (form) => form.normalize('NFKC'))
    .replace(SPACE, ' ')
    .replace(DASH, '-')
    .replace(/[ʼ´′]/g, "'")
    .replaceAll('″', '"');
  return (kept.digits ? plain : plain.replace(OTHER_DIGIT, asciiDigit)).normalize('NFC');
}

/** Going through capitals makes ß equal ss, and joins the two sigmas and the four Turkish i's. */
export function withoutCase(text: string): string {
  return text
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replaceAll('i\u0307', 'i')
    .normalize('NFC');
}

/** How many invisible characters an answer may hold beyond its `maxlength`. */
const MOST_UNCOUNTED = 1000;

export function uncountedIn(text: string): number {
  return Math.min(text.length - withoutInvisibles(text).length, MOST_UNCOUNTED);
}

export function fits(text: string, maxlength: number): boolean {
  return (
    text.length <= maxlength ||
    Math.min(text.length, text.normalize().length) - uncountedIn(text) <= maxlength
  );
}
