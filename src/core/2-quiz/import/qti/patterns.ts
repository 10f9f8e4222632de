// Spells a regular expression out as patterns, in which only `*` has a meaning. It is never run.

import { QUIZ_LIMITS } from '../../format/limits.ts';
import { quote } from '../../format/problem.ts';
import { Unsupported } from '../limits.ts';

const LONGEST = 200;
const TOKENS = /\.\*|\(\?:|\[[^\]]*\]|\\[^]|[^]/gu;
const [START, END, ANY] = ['\0', '\x01', '\x02'];
const MARKS = new Map([
  ['^', START],
  ['\\A', START],
  ['$', END],
  ['\\z', END],
  ['.*', ANY],
]);

class TooRich extends Error {}

export function containing(text: string): string {
  return patternOf(['', text, '']);
}

function patternOf(pieces: string[]): string {
  if (pieces.slice(0, -1).some((piece) => piece.endsWith('\\')))
    throw new Unsupported('A key that may be followed by anything cannot end in a backslash.');
  return pieces.map((piece) => piece.replaceAll('*', '\\*')).join('*');
}

/** Reads letters, anchors, `.*`, `|`, `?`, groups, `\d` and lists of letters. */
export function patternsOf(expression: string, note: (message: string) => void): string[] {
  try {
    if (expression.length > LONGEST) throw new TooRich();
    const tokens = [...(expression.match(TOKENS) ?? [])];
    const spellings = alternatives(tokens);
    if (tokens.length > 0) throw new TooRich();
    note('Its regular expression has become a list of the answers that fit it.');
    return [...new Set(spellings.map(anchored))].filter(Boolean);
  } catch (error) {
    if (!(error instanceof TooRich)) throw error;
    throw new Unsupported(
      `Its key is a regular expression, ${quote(expression)}, that no list of answers can stand for.`,
    );
  }
}

/** An end without an anchor takes anything. */
function anchored(spelling: string): string {
  const opened = spelling.startsWith(START) ? spelling.slice(1) : ANY + spelling;
  const whole = opened.endsWith(END) ? opened.slice(0, -1) : opened + ANY;
  if (whole.includes(START) || whole.includes(END)) throw new TooRich();
  const pieces = whole.split(ANY);
  return patternOf(pieces.filter((piece, at) => piece || at === 0 || at === pieces.length - 1));
}

function alternatives(tokens: string[]): string[] {
  const spellings = sequence(tokens);
  if (tokens[0] !== '|') return spellings;
  tokens.shift();
  return bounded([...spellings, ...alternatives(tokens)]);
}

function sequence(tokens: string[]): string[] {
  let spellings = [''];
  while (!['|', ')', undefined].includes(tokens[0])) {
    const endings = atom(tokens);
    if (tokens[0] === '?' && tokens.shift()) endings.push('');
    spellings = bounded(spellings.flatMap((start) => endings.map((end) => start + end)));
  }
  return spellings;
}

function atom(tokens: string[]): string[] {
  const token = tokens.shift() ?? '';
  const mark = MARKS.get(token);
  if (mark) return [mark];
  if (token === '(' || token === '(?:') {
    const inner = alternatives(tokens);
    if (tokens.shift() !== ')') throw new TooRich();
    return inner;
  }
  if (token === '\\d') return Array.from('0123456789');
  if (/^\[[^\\^[\]-]+\]$/.test(token)) return Array.from(token.slice(1, -1));
  if (/^\\[^a-z\d]$/i.test(token)) return [token.slice(1)];
  if (/^[\\.*+?{[]/.test(token)) throw new TooRich();
  return [token];
}

function bounded(spellings: string[]): string[] {
  if (spellings.length > QUIZ_LIMITS.options) throw new TooRich();
  return spellings;
}
