import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';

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

/** Reads UTF-8, UTF-16 or Windows-1252, with any line ends, into text whose lines end in `\n`. */
export function decodeText(bytes: Buffer): string {
  const encoding = detectEncoding(bytes);
  const text = iconv.decode(bytes, encoding).replace(/\r+\n|\r/g, '\n');

  refuse(text, CONTROL_CHARACTER, 'holds a control character, so it is not plain text');
  if (encoding === 'windows-1252') {
    refuse(text, OTHER_SCRIPT, 'is in a code page other than Windows-1252');
    refuse(text, MISREAD_UTF8, 'mixes UTF-8 with another encoding');
  }
  if (encoding !== 'utf-8' || !isUtf8(bytes)) {
    refuse(text, /[\ufffd\p{Surrogate}]/u, `holds bytes that are not valid in ${encoding}`);
  }
  return text;
}

function detectEncoding(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];

  // Without a mark, UTF-16 shows by the zero half of its first characters.
  if (bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[2] === 0) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function refuse(text: string, pattern: RegExp, reason: string): void {
  const index = text.search(pattern);
  if (index === -1) return;
  throw new UnreadableText(`The file ${reason}.`, text.slice(0, index).split('\n').length);
}
