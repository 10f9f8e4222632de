import { MARK, marksIn } from './slot-marks.ts';

/** Where a reference stands in its formula. */
export interface Position {
  /** It follows `^`, `_` or a command such as `\sqrt`, without braces. */
  isArgument: boolean;
  /** It is inside `\text{…}`. */
  isInText: boolean;
  left: 'none' | 'value' | 'operand' | 'plus' | 'minus' | 'times' | 'divide' | 'function';
  right: 'none' | 'factor' | 'power';
}

const TOKEN = new RegExp(String.raw`${MARK.source}|\\[a-zA-Z]+|\\.|\S`, 'gsu');
const SPACING = /^(?:~|\\(?:[ ,;:!]|q?quad))$/;

const TAKES_TWO = /^\\(?:[cdt]?frac|[dt]?binom|overset|underset|stackrel|textcolor)$/;
const TAKES_ONE =
  /^(?:[_^]|\\(?:sqrt|(?:math|text|over|under|wide)[a-z]+|text|hat|bar|vec|tilde|d?dot|boxed|pmod|[bx]?cancel|boldsymbol|bm|operatorname|phantom|x(?:left|right)arrow))$/;
const TAKES_TEXT = /^\\text(?!color|style)/;

const LEFT: [Position['left'], RegExp][] = [
  ['plus', /^\+$/],
  ['minus', /^(?:[-−±]|\\(?:pm|mp))$/],
  ['times', /^(?:[*×⋅]|\\(?:cdot|times|ast|bmod|sum|prod|int))$/],
  ['divide', /^(?:[/÷]|\\div)$/],
  ['function', /^\\(?:(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|ln|lg|log|exp)$/],
  ['operand', /^(?:[\p{L}\d)\]}!]|\\(?:pi|alpha|beta|gamma|theta|lambda|mu|omega))$/u],
];
const FACTOR =
  /^(?:[\p{L}\d(*/×⋅÷]|ǂ.+|\\(?:cdot|times|ast|div|bmod|left|sqrt|[dt]?frac|mathrm|sin|cos|tan|ln|log|exp|pi|alpha|beta|gamma|theta|lambda|mu|omega))$/u;

/** What a token is to a value that follows it. */
export function leftOf(token: string): Position['left'] {
  if (marksIn(token).length > 0) return 'value';
  return LEFT.find(([, pattern]) => pattern.test(token))?.[0] ?? 'none';
}

interface Group {
  /** How many arguments a command still waits for. */
  awaited: number;
  isInText: boolean;
  isArgument: boolean;
  closer?: string;
}

/** By the index of each mark in a formula. */
export function positionsIn(formula: string): Map<number, Position> {
  const tokens = (formula.match(TOKEN) ?? []).filter((token) => !SPACING.test(token));
  const positions = new Map<number, Position>();
  const outer: Group[] = [];
  let group: Group = { awaited: 0, isInText: false, isArgument: false };

  for (const [at, token] of tokens.entries()) {
    const previous = tokens[at - 1] ?? '';
    if (token === group.closer) {
      group = outer.pop() ?? group;
      continue;
    }
    const isRootIndex = token === '[' && previous === '\\sqrt';
    const isArgument = group.awaited > 0;
    const isInText = group.isInText || TAKES_TEXT.test(previous);
    if (isArgument && !isRootIndex) group.awaited--;

    const [index] = marksIn(token);
    if (index !== undefined) {
      // Braces that only group are not seen, so `{$n}^2` needs what `$n^2` needs.
      const reach = previous === '{' && tokens[at + 1] === '}' && !group.isArgument ? 2 : 1;
      const left = leftOf(tokens[at - reach] ?? '');
      const right = rightOf(tokens.slice(at + reach, at + reach + 3));
      positions.set(index, { isArgument, isInText, left, right });
    } else if (token === '{' || isRootIndex) {
      outer.push(group);
      group = { awaited: 0, isInText, isArgument, closer: isRootIndex ? ']' : '}' };
    } else if (TAKES_TWO.test(token)) group.awaited = 2;
    else if (TAKES_ONE.test(token)) group.awaited = 1;
  }
  return positions;
}

function rightOf([next = '', ...rest]: string[]): Position['right'] {
  // An angle of -30° has no brackets.
  if (next === '^' && /^\{?\\circ/.test(rest.join(''))) return 'factor';
  if (/^[!^²³]$/.test(next)) return 'power';
  return FACTOR.test(next) ? 'factor' : 'none';
}
