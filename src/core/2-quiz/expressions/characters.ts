import { asciiDigit, OTHER_DIGIT } from '../format/digits.ts';

// Unicode's compatibility form would turn `x²` into `x2`, and `1½` into `11/2`.
const SUPERSCRIPTS = /[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱˣʸᵃᵇᵏᵐᵗ]+/gu;
const SUBSCRIPTS = /[₀-₉ₐ-ₜᵢ-ᵥⱼ]+/gu;
const FRACTION = /(?:(?<![\p{Nd}.,\p{L}_^])(\p{Nd}+) ?)?([¼-¾⅐-⅞])/gu;

const SPELLINGS: [RegExp, string][] = [
  [/[\p{Dash}˗⁃➖]/gu, '-'],
  [/➕/gu, '+'],
  [/\*\*|ˆ|∧/gu, '^'],
  [/[×·⋅∙•∗✕✖⨯・]/gu, '*'],
  [/[÷⁄∕➗]/gu, '/'],
  [/[∣│]/gu, '|'],
  [/∆/gu, 'Δ'],
  [/٫/gu, '.'],
  [/٬/gu, ''],
  [/،/gu, ','],
];

// Cyrillic and Greek letters that nobody can tell from Latin ones.
const LOOKALIKES = 'аеорсухАВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧο';
const LATIN = 'aeopcyxABEKMHOPCTXABEZHIKMNOPTYXo';
const LOOKALIKE = new RegExp(`[${LOOKALIKES}]`, 'gu');

/** Leaves one way to write each digit, letter and operator. */
export function plainCharacters(typed: string): string {
  const text = typed
    .replace(/[\p{White_Space}\u2800]/gu, ' ')
    .replace(/[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}]/gu, '')
    .replace(/[º˚]/gu, '°')
    .replace(SUPERSCRIPTS, '^($&)')
    .replace(SUBSCRIPTS, '_{$&}')
    .replace(FRACTION, (_, whole: string | undefined, part: string) =>
      whole ? `(${whole}+${part})` : `(${part})`,
    )
    .normalize('NFKC')
    .replace(OTHER_DIGIT, asciiDigit)
    .replace(LOOKALIKE, (letter) => LATIN.charAt(LOOKALIKES.indexOf(letter)));
  return SPELLINGS.reduce((plain, [from, to]) => plain.replace(from, to), text).trim();
}
