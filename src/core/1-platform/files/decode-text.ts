import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { slicesOf } from '../timing/turns.ts';
import { encodingNamed, guessCodePage, Sample, WESTERN } from './code-pages.ts';

export class UnreadableText extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** What the accents and quotes of UTF-8 look like when they are read as Windows-1252. */
const MISREAD_UTF8 = /[ÂÃ][\u00a0-\u00bf]|â€/;

/** No Western word has so many accents in a row, while Cyrillic or Chinese read this way does. */
const OTHER_SCRIPT = /(?!(.)\1\1)[^\p{ASCII}\s]{6}/u;

// eslint-disable-next-line no-control-regex -- finding control characters is the point
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x1a\x1c-\x1f]/;

/** No flaw is longer, so one that spans two pieces is found with this much of the first. */
const OVERLAP = 6;

/**
 * Reads a file with any line ends into text whose lines end in `\n`. Unicode shows by itself.
 * A code page is the stated one, or else a safe guess.
 */
export function decodeText(bytes: Buffer, stated?: string): string {
  return [...decodePieces(bytes, stated)].join('');
}

/** Never refuses, and may garble: for telling a file's format from its start. */
export function guessText(start: Buffer): string {
  const marked = unicodeOf(start);
  return iconv.decode(start, marked ?? 'utf-8').replace(/\r\n?/g, '\n');
}

/** The same text in pieces, for a file that is too long to decode in one go. */
export function* decodePieces(bytes: Buffer, stated?: string): Generator<string> {
  const encoding = unicodeOf(bytes) ?? (isUtf8(bytes) ? 'utf-8' : yield* codePageOf(bytes, stated));
  const flaws = flawsOf(bytes, encoding, stated !== undefined);
  let [line, before] = [1, ''];
  for (const piece of withPlainLineEnds(decoded(bytes, encoding))) {
    const text = before + piece;
    for (const [pattern, reason] of flaws) {
      const index = text.search(pattern);
      if (index === -1) continue;
      throw new UnreadableText(`The file ${reason}.`, line + countLineEnds(text.slice(0, index)));
    }
    before = text.slice(-OVERLAP).replace(/^\p{Surrogate}/u, '');
    line += countLineEnds(text) - countLineEnds(before);
    yield piece;
  }
}

/** Yields nothing but pauses. */
function* codePageOf(bytes: Buffer, stated: string | undefined): Generator<string, string> {
  if (stated !== undefined) {
    const encoding = encodingNamed(stated);
    if (encoding) return encoding;
    throw new UnreadableText(`The encoding "${stated.slice(0, 40)}" is not known.`, 1);
  }
  const sample = new Sample();
  let open = '';
  for (const slice of slicesOf(bytes)) {
    // A word that is cut in two would look misspelt.
    const piece = open + slice.toString('latin1');
    const end = Math.max(piece.lastIndexOf('\n'), piece.lastIndexOf(' ')) + 1 || piece.length;
    sample.add(piece.slice(0, end));
    open = piece.slice(end);
    yield '';
  }
  sample.add(open);
  const guess = guessCodePage(sample);
  if ('encoding' in guess) return guess.encoding;
  const western = iconv.decode(sample.bytes, WESTERN);
  // These have messages of their own.
  if (CONTROL_CHARACTER.test(bytes.toString('latin1', 0, 1000))) return WESTERN;
  if (MISREAD_UTF8.test(western) && !OTHER_SCRIPT.test(western)) return WESTERN;

  const place = bytes.indexOf(iconv.encode(guess.word.split('\ufffd')[0] ?? '', WESTERN));
  let line = 1;
  for (const piece of withPlainLineEnds(decoded(bytes.subarray(0, Math.max(place, 0)), WESTERN))) {
    line += countLineEnds(piece);
    yield '';
  }
  const hint = guess.likely ? `, perhaps ${guess.likely}` : '';
  throw new UnreadableText(
    `The file's encoding is not UTF-8, and seems to be a code page other than Windows-1252${hint}: a word would read "${guess.word}".`,
    line,
  );
}

function flawsOf(bytes: Buffer, encoding: string, isStated: boolean): Map<RegExp, string> {
  const flaws = new Map([
    [CONTROL_CHARACTER, 'holds a control character, so it is not plain text'],
  ]);
  if (encoding === WESTERN) {
    if (!isStated) flaws.set(OTHER_SCRIPT, 'is in a code page other than Windows-1252');
    flaws.set(MISREAD_UTF8, 'mixes UTF-8 with another encoding');
  }
  if (encoding !== 'utf-8' || !isUtf8(bytes)) {
    flaws.set(/[\ufffd\p{Surrogate}]/u, `holds bytes that are not valid in ${encoding}`);
  }
  return flaws;
}

/** No piece ends in the middle of a surrogate pair. */
function* decoded(bytes: Buffer, encoding: string): Generator<string> {
  const decoder = iconv.getDecoder(encoding);
  let half = '';
  for (const slice of slicesOf(bytes)) {
    const text = half + decoder.write(slice);
    half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    yield text.slice(0, text.length - half.length);
  }
  yield half + (decoder.end() ?? '');
}

/** Returns before a line feed are dropped, and any other is a line end. */
function* withPlainLineEnds(pieces: Iterable<string>): Generator<string> {
  // The lengths of the runs of returns that have ended the last pieces.
  const open: number[] = [];
  for (const piece of pieces) {
    let end = piece.length;
    while (piece[end - 1] === '\r') end--;
    const text = piece.slice(0, end);
    if (text !== '') {
      const lengths = open.splice(0);
      if (!/^\r*\n/.test(text)) for (const length of lengths) yield '\n'.repeat(length);
    }
    yield text.replace(/\r+\n?/g, (run) => (run.endsWith('\n') ? '\n' : '\n'.repeat(run.length)));
    open.push(piece.length - end);
  }
  for (const length of open) yield '\n'.repeat(length);
}

function countLineEnds(text: string): number {
  return text.split('\n').length - 1;
}

function unicodeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];

  // Without a mark, UTF-16 shows by the zero half of its first characters.
  if (bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[2] === 0) return 'utf-16be';
  return undefined;
}
