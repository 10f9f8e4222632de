// Markdown must not take a value and the author's signs around it for markup. These functions mend
// a text in pieces: the author's have the even places, and the values the odd ones.

const BLOCK_START = /^(?:(\d{1,9})[.)](?=\s|$)|(?:[-+*]|#{1,6})(?=\s|$)|>|[-=][-= ]*(?=\n|$))/;
const WORD_JOINER = '\u2060';

/** How far from a value its neighbours reach, in characters and in pieces. */
const REACH = 200;
const NEAR_PIECES = 20;

/** The `*` of `(a + 1)*(b + 2)` or of `2*x`, but not one inside a word. */
const PRODUCT = /(?<=[\d)\]]|\b[a-z])\*+(?=[-\d(]|[a-z]\b|[a-z]+\()/gi;
const END_OF_PROSE = /[`·\n]|\]\(/;

/** Keeps the value that starts a line from making it a list, a heading or a quote. */
export function guardLine(pieces: string[], at: number): void {
  if (pieces[at]?.trim().includes('\n')) return;
  const line = pieces
    .slice(at, at + NEAR_PIECES)
    .join('')
    .replace(/^[ \t]+/, '');
  const match = BLOCK_START.exec(line);
  const sign = match?.[1]?.length ?? 0;
  pieces.fill('', at, at + NEAR_PIECES);
  pieces[at] = match ? `${line.slice(0, sign)}\\${line.slice(sign)}` : line;
}

/** Code has no escapes, so a backtick in the value at `at` needs longer ones around its span. */
export function widenSpan(pieces: string[], at: number): void {
  const hasTick = (piece: string, index: number): boolean => index % 2 === 0 && piece.includes('`');
  const first = pieces.findLastIndex((piece, index) => index < at && hasTick(piece, index));
  const last = pieces.findIndex((piece, index) => index > at && hasTick(piece, index));
  const runs =
    pieces
      .slice(first + 1, last)
      .join('')
      .match(/`+/g) ?? [];
  const ticks = '`'.repeat(1 + runs.reduce((longest, run) => Math.max(longest, run.length), 0));
  // Another value of the same span may have widened it already.
  pieces[first] = (pieces[first] ?? '').replace(/(?<!`)`(?=[^`]*$)/, `${ticks} `);
  pieces[last] = (pieces[last] ?? '').replace(/^([^`]*)`(?!`)/, `$1 ${ticks}`);
}

/** Looks at the author's signs around the value at `at`. */
export function guardNeighbours(pieces: string[], at: number): void {
  const [before = '', value = '', after = ''] = pieces.slice(at - 1, at + 2);
  if (value.endsWith(']') && after.startsWith('(')) pieces[at + 1] = `\\${after}`;
  if (before.endsWith(']') && value.startsWith('(')) pieces[at] = `\\${value}`;
  if (!/[*_~]/.test(before) && !/[*_~]/.test(after)) return;

  const lead = before.slice(-REACH).split(END_OF_PROSE).at(-1) ?? '';
  guardProducts(pieces, at - 1, before.length - lead.length, lead);
  const opening = /(?<![\\*_~])(?:\*+|_+|~~)$/.exec(lead)?.[0];
  if (opening) guardSigns(pieces, at - 1, (pieces[at - 1] ?? '').length - opening.length, opening);

  const closing = /^(?:\*+|_+|~~)/.exec(after)?.[0];
  if (closing) guardSigns(pieces, at + 1, 0, closing);
  const [trail = ''] = (pieces[at + 1] ?? '').slice(0, REACH).split(END_OF_PROSE);
  guardProducts(pieces, at + 1, 0, trail);
}

function guardProducts(pieces: string[], at: number, start: number, stretch: string): void {
  const length = pieces[at]?.length ?? 0;
  for (const { 0: signs, index } of stretch.matchAll(PRODUCT)) {
    const grown = (pieces[at]?.length ?? 0) - length;
    guardSigns(pieces, at, start + index + grown, signs);
  }
}

/** Between two operands a run of signs is an operator. Elsewhere it is emphasis, and must hold. */
function guardSigns(pieces: string[], at: number, start: number, signs: string): void {
  const piece = pieces[at] ?? '';
  const [left, right] = [piece.slice(0, start), piece.slice(start + signs.length)];
  const last = (left || pieces[at - 1])?.slice(-1) ?? '';
  const next = (right || pieces[at + 1])?.slice(0, 1) ?? '';
  if (signs.startsWith('_') && /^[\p{L}\p{N}]{2}$/u.test(last + next)) return;

  const closes = isOpen(pieces.slice(Math.max(at - NEAR_PIECES, 0), at).join('') + left, signs);
  const followsOperand = left ? /[a-zA-Z\d)\]\p{sc=Greek}]/u.test(last) : at > 0;
  const meetsOperand = right ? /[-a-zA-Z\d([\p{sc=Greek}]/u.test(next) : next !== '';
  if (followsOperand && meetsOperand && !closes && signs !== '~~') {
    pieces[at] = left + signs.replace(/./g, '\\$&') + right;
    return;
  }

  // Markdown takes no emphasis whose inner side is a space, or a sign with a letter outside.
  const [inner, outer] = closes ? [last, next] : [next, last];
  const isByValue = closes ? left === '' : right === '' && at + 1 < pieces.length;
  const fails = !inner.trim() || (/[\p{P}\p{S}]/u.test(inner) && /[\p{L}\p{N}]/u.test(outer));
  if (isByValue && fails) pieces[at] = closes ? WORD_JOINER + piece : piece + WORD_JOINER;
}

/** Whether the paragraph so far has opened an emphasis with these signs, and not closed it. */
function isOpen(text: string, signs: string): boolean {
  const paragraph = text.slice(Math.max(text.lastIndexOf('\n\n'), text.length - 5 * REACH, 0));
  let open = 0;
  for (const { 0: run, index } of paragraph.matchAll(/\\.|`[^`]*`|·[^·]*·|\*+|_+|~~/g)) {
    if (!run.startsWith(signs.charAt(0))) continue;
    const [last, next] = [paragraph.charAt(index - 1), paragraph.charAt(index + run.length)];
    if (run.startsWith('_') && /^[\p{L}\p{N}]{2}$/u.test(last + next)) continue;
    if (open > 0 && last.trim()) open = Math.max(open - run.length, 0);
    else if (!/\s/.test(next) && !/[\w)]/.test(last)) open += run.length;
  }
  return open >= signs.length;
}
