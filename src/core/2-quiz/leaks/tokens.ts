// Reduces a text to what survives retyping: its words, its numbers and a few operators.
import { asciiDigit, OTHER_DIGIT } from '../format/digits.ts';

export interface Token {
  isNumber: boolean;
  /** Two tokens are the same if they share one. `1,500` and the `3` of `5 - 3` each have two. */
  readings: string[];
}

/** Whether `3,5` is one number or two. */
export type Commas = 'join' | 'separate';

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD_OR_SIGN = String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{M}])+|[-+×/=<>≤≥]`;
const PLAIN_NUMBER = String.raw`\d+(?:\.\d+)?|(?<![\p{L}\d.)])\.\d+`;
const GROUPED = String.raw`\d{1,3}(?:(?:,\d\d)*(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})`;
const WITH_COMMAS = String.raw`(?<!\d,)(?:${GROUPED}|\d+,\d+)(?![.,]?\d)`;

const TOKEN = {
  join: new RegExp(`${WITH_COMMAS}|${PLAIN_NUMBER}|${WORD_OR_SIGN}`, 'gu'),
  separate: new RegExp(`${PLAIN_NUMBER}|${WORD_OR_SIGN}`, 'gu'),
};

/** In this order. */
const REWRITES: [RegExp, string][] = [
  [/\p{Cf}/gu, ''],
  [/(?<=[\p{sc=Latin}\p{sc=Greek}])\p{M}+/gu, ''],
  [/[\p{Pd}−]/gu, '-'],
  [/\{,\}|٬/g, ','],
  [/٫/g, '.'],
  [/\]\([^()]*\)|<\/?su[bp]>|\*\*/g, ' '],
  [/\\(?:times|cdot)(?![a-z])|[*⋅]/g, '×'],
  [/\\div(?![a-z])|[÷⁄]/g, '/'],
  [
    /\\(?:begin|end)\{\w+\*?\}|\\(?:[dt]?frac|sqrt|left|right|text\w*|math\w+|q?quad)(?![a-z])/g,
    ' ',
  ],
  [/(?<=\d)e\+?(-?)0*(?=\d)/g, ' × 10 $1'],
];

export function tokensOf(text: string, commas: Commas = 'join'): Token[] {
  const plain = REWRITES.reduce(
    (done, [pattern, replacement]) => done.replace(pattern, replacement),
    text
      // Or 10² would become 102.
      .replace(/[⁻⁰¹²³⁴-⁹]+|[₀-₉]+|[¼-¾]/g, ' $& ')
      .normalize('NFKD')
      .toLowerCase()
      .replace(OTHER_DIGIT, asciiDigit),
  );

  const tokens: Token[] = [];
  for (const { 0: written, index } of plain.matchAll(TOKEN[commas])) {
    if (!/\d/.test(written)) {
      tokens.push({ isNumber: false, readings: [written] });
      continue;
    }
    const before = plain.slice(Math.max(index - 4, 0), index);
    const sizes = sizesOf(written);
    const negatives = sizes.map((size) => `-${size}`);
    if (/(?<![\p{L}\d)])-$/u.test(before))
      tokens.splice(-1, 1, { isNumber: true, readings: negatives });
    // A minus that stands apart, or between two operands, may be a dash or a subtraction.
    else if (/-\s*$/.test(before))
      tokens.push({ isNumber: true, readings: [...sizes, ...negatives] });
    else tokens.push({ isNumber: true, readings: sizes });
  }
  return tokens;
}

/** The numbers that digits with points and commas can mean, without idle zeros. */
function sizesOf(written: string): string[] {
  const parts = written.split(/[.,]/);
  const marks = written.replace(/\d/g, '');
  const whole = trimmed(parts.join(''));
  if (marks === '') return [whole];
  if (/^(?:,,+|\.\.+)$/.test(marks)) return [whole];
  const decimal = trimmed(`0${parts.slice(0, -1).join('')}.${parts.at(-1) ?? ''}`);
  return /^[1-9]\d{0,2}[.,]\d{3}$/.test(written) ? [decimal, whole] : [decimal];
}

function trimmed(digits: string): string {
  const number = digits.replace(/^0+(?=\d)/, '');
  return number.includes('.') ? number.replace(/\.?0*$/, '') : number;
}
