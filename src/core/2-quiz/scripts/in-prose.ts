import { isNumber, isString, SCIENTIFIC, shownOf, type Variable } from './value.ts';

const RAISED = '⁰¹²³⁴⁵⁶⁷⁸⁹';

const SIGN = String.raw`\*+|_+|~~+|[\x60·]|\\$`;
const ANY_SIGN = /\*+|_+|~~+|[`·\\]|&(?=#?\w+;)|<(?=\/?su[bp]>|\w+[:@])|(?<=\])\(/gi;

/** What is whole within a string, or else a sign that would look for its partner outside. */
const WHOLE_OR_SIGN = new RegExp(
  [
    String.raw`\\.`,
    String.raw`(?<!\x60)(?<ticks>\x60+)[^\x60].{0,300}?(?<!\x60)\k<ticks>(?!\x60)`,
    String.raw`\]\([^()]*\)`,
    String.raw`(?<=[lL])·(?=[lL])`,
    String.raw`·(?<formula>[^·\x60]+)·`,
    String.raw`(?<mark>\*{1,3}|(?<![\p{L}\p{N}])_{1,3}|~~)(?<inner>[^\s*_].{0,300}?)(?<!\s)\k<mark>`,
    `(?<sign>${SIGN})`,
  ].join('|'),
  'gu',
);

/** The Markdown that shows a value in a sentence. `next` is what follows it there. */
export function inProse(variable: Variable, hasFormat: boolean, next: string): string {
  const shown = shownOf(variable);
  if (isNumber(variable)) {
    const number = hasFormat || !shown.includes('e') ? shown : withPowerOfTen(shown);
    const isBase = /^(?:[²³^]|<sup>[-\d$])/.test(next) && /[-/×]/.test(number);
    return isBase ? `(${number})` : number;
  }
  if (!isString(variable))
    return shown.replace(ANY_SIGN, (sign, at: number) => escaped(sign, shown, at));
  // Several lines are a piece of Markdown, such as a table or a listing.
  return shown.trim().includes('\n') ? shown : withinItself(shown);
}

function withPowerOfTen(number: string): string {
  return number.replace(SCIENTIFIC, (_, digits: string, minus: string, exponent: string) => {
    const raised = exponent.replace(/\d/g, (digit) => RAISED.charAt(Number(digit)));
    return `${digits} × 10${minus && '⁻'}${raised}`;
  });
}

/** Keeps the markup that a string opens and closes, and escapes every other sign. */
function withinItself(text: string): string {
  if (!/[*_~`·\\]/.test(text)) return text;
  let result = '';
  let done = 0;
  for (let match; (WHOLE_OR_SIGN.lastIndex = done), (match = WHOLE_OR_SIGN.exec(text));) {
    const { 0: whole, index: at, groups: { sign, formula, mark } = {} } = match;
    const pair = mark ?? (formula && !/[\\^_{]/.test(formula) ? '·' : '');
    const isProduct =
      pair !== '' &&
      isOperator(text, at, pair) &&
      (mark !== undefined || isOperator(text, at + whole.length - 1, pair));
    const literal = sign ?? (isProduct ? pair : undefined);
    result += text.slice(done, at) + (literal ? escaped(literal, text, at) : whole);
    done = at + (literal ?? whole).length;
  }
  return result + text.slice(done);
}

/** Whether a sign stands evenly between two operands, as in `2*3` or `kg · m`. */
function isOperator(text: string, at: number, sign: string): boolean {
  const left = /[\w)\]²³\p{sc=Greek}]( ?)$/u.exec(text.slice(Math.max(at - 2, 0), at));
  const right = /^( ?)[-\w([\p{sc=Greek}]/u.exec(
    text.slice(at + sign.length, at + sign.length + 2),
  );
  return left !== null && left[1] === right?.[1];
}

/** Leaves a sign alone where Markdown would: `a * b`, `snake_case`. */
function escaped(sign: string, text: string, at: number): string {
  const around = text.charAt(at - 1) + text.charAt(at + sign.length);
  if (/^[*_~]/.test(sign) && around === '  ') return sign;
  if (sign.startsWith('_') && /^[\p{L}\p{N}]{2}$/u.test(around)) return sign;
  return sign.replace(/./g, '\\$&');
}
