import type { Of } from './expression.ts';
import { Unreadable } from './faults.ts';
import { type Name, namesIn, subscriptOf } from './names.ts';

export type Mark = '+' | '-' | '*' | '/' | '^' | '!' | '°' | ',' | '_' | '(' | ')';
type Meaning = Of<'number'> | Name | { kind: Mark };
export type Token = Meaning & { text: string; isSpaced: boolean };

const MARKS: Mark[] = ['+', '-', '*', '/', '^', '!', '°', ',', '_'];
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '|': '|' };
const SIGNS: Partial<Record<string, Meaning>> = {
  '√': { kind: 'function', name: 'sqrt' },
  '∛': { kind: 'function', name: 'cbrt' },
  '∞': { kind: 'symbol', name: '∞' },
  ';': { kind: ',' },
};
const OPERAND_ENDS = new Set<Token['kind'] | undefined>(['number', 'symbol', ')', '!', '°']);

const THOUSANDS = {
  point: /^[1-9]\d{0,2}(?:[, ]\d{3})+(?!\d)/,
  comma: /^[1-9]\d{0,2}(?:(?: \d{3})+(?!\d)|(?:\.\d{3})+(?=,\d))/,
};
const NUMBER = {
  point: /^(\d+(?:\.\d*)?|\.\d+)(?:e([+-]?\d+))?/i,
  comma: /^(\d+(?:,\d+|\.\d*)?|\.\d+)(?:e([+-]?\d+))?/i,
};
const LETTERS = /^\p{L}+/u;
const SUBSCRIPT = /^(?:_?(\d+)|_(\p{L}+\d*)|_[{(]([\p{L}\d]+)[})])/u;
const LOG_BASE = /^\d+(?= ?[([{|])/;

/** Splits plain characters into tokens. Every bracket becomes a round one, and has its partner. */
export function tokensOf(text: string, decimalComma: boolean): Token[] {
  const tokens: Token[] = [];
  const open: string[] = [];
  let rest = text;

  while (rest) {
    const isSpaced = rest.startsWith(' ');
    rest = rest.trimStart();
    const previous = tokens.at(-1);
    const [taken, ...meanings] =
      numberAt(rest, decimalComma ? 'comma' : 'point', previous) ??
      namesAt(rest) ??
      markAt(rest, open, previous);
    for (const [index, meaning] of meanings.entries()) {
      tokens.push({ ...meaning, text: taken, isSpaced: isSpaced && index === 0 });
    }
    rest = rest.slice(taken.length);
  }
  if (open.length > 0) throw new Unreadable('unmatched_bracket', open.at(-1));
  return tokens;
}

type Found = [text: string, ...meanings: Meaning[]];

function numberAt(rest: string, mark: 'point' | 'comma', previous?: Token): Found | undefined {
  // `log_10 100` holds two numbers.
  const isSmall = previous?.kind === '_' || previous?.kind === '^';
  const grouped = (!isSmall && THOUSANDS[mark].exec(rest)?.[0]) || '';
  const joined = grouped.replace(/\D/g, '');
  const [match, written, exponent] = NUMBER[mark].exec(joined + rest.slice(grouped.length)) ?? [];
  if (!match || !written) return undefined;
  const digits = written.replace(',', '.').replace(/\.$/, '');
  const text = grouped + match.slice(joined.length);
  return [text, { kind: 'number', digits, ...(exponent ? { exponent } : {}) }];
}

function namesAt(rest: string): Found | undefined {
  const [letters] = LETTERS.exec(rest) ?? [];
  if (!letters) return undefined;
  const names = namesIn(letters);
  const last = names.at(-1);
  const after = rest.slice(letters.length);

  if (last?.kind === 'function') {
    const [digits] = (last.name === 'log' && LOG_BASE.exec(after)) || [];
    if (!digits) return [letters, ...names];
    return [letters + digits, ...names, { kind: '_' }, { kind: 'number', digits }];
  }
  const [subscript, digits, label, bracketed] = SUBSCRIPT.exec(after) ?? [];
  if (!last || !subscript) return [letters, ...names];
  const name = `${last.name}_${subscriptOf(digits ?? label ?? bracketed ?? '')}`;
  return [letters + subscript, ...names.slice(0, -1), { kind: 'symbol', name }];
}

/** Keeps `open`, the brackets that still wait for a partner. */
function markAt(rest: string, open: string[], previous: Token | undefined): Found {
  const [text = ''] = rest;
  const kind = MARKS.find((mark) => mark === text);
  const meaning = kind ? { kind } : SIGNS[text];
  if (meaning) return [text, meaning];

  const isAwaited = CLOSERS[open.at(-1) ?? ''] === text;
  if (isAwaited && (text !== '|' || OPERAND_ENDS.has(previous?.kind))) {
    open.pop();
    return [text, { kind: ')' }];
  }
  if (CLOSERS[text]) {
    open.push(text);
    return [text, { kind: '(' }];
  }
  if (')]}'.includes(text)) throw new Unreadable('unmatched_bracket', text);
  throw new Unreadable(text === '.' ? 'misplaced' : 'unknown_character', text);
}
