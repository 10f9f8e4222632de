const DIGIT = /\p{Nd}/u;

export const OTHER_DIGIT = /(?![0-9])\p{Nd}/gu;

/** Unicode puts every set of decimal digits in a row from 0 to 9. Some rows follow each other. */
export function asciiDigit(digit: string): string {
  const point = digit.codePointAt(0) ?? 0;
  let first = point;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
  return String((point - first) % 10);
}
