import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { ALPHABETS, countMisspelt, unwesternWords } from './spelling.ts';

export const WESTERN = 'windows-1252';

/** One strange word does not put a long Western text in doubt. */
const MOST_CHANGED_PER_ODD = 8;
const MOST_WORDS = 1000;
const WORD = /[^\0- ",;|<>=/-]{1,60}/g;

/** What chardet must reach, of 100. It is far surer of encodings that have several bytes to a letter. */
const SURE = { multiByte: 80, singleByte: 30, lead: 1.5, bytes: 100 };
const MULTI_BYTE = /^(shift_jis|euc-|gb|big5)/i;
const OTHER_SCRIPT = /^(shift_jis|euc-|gb|big5|koi8|windows-(125[1356]|874)|iso-8859-[5-8])/i;

/** A name that a person or a header gives, as `iconv` knows it. Undefined if it does not. */
export function encodingNamed(name: string): string | undefined {
  const bare = name.toLowerCase().replace(/[^a-z\d]/g, '');
  if (/^(latin1|iso88591|cp1252|windows1252)$/.test(bare)) return WESTERN;
  if (bare === 'utf8') return 'utf-8';
  if (bare === 'xmacroman') return 'macintosh';
  const isText = !/^(base64|hex|binary|constructor|internal|[sd]bcs|)$/.test(bare);
  return isText && iconv.encodingExists(bare) ? name.trim().toLowerCase() : undefined;
}

/** The different words of a file that have a byte beyond ASCII. */
export class Sample {
  readonly #words = new Set<string>();

  add(piece: string): void {
    if (this.#words.size >= MOST_WORDS || !/[\x80-\xff]/.test(piece)) return;
    for (const [word] of piece.matchAll(WORD))
      if (this.#words.size < MOST_WORDS && /[\x80-\xff]/.test(word)) this.#words.add(word);
  }

  get bytes(): Buffer {
    return Buffer.from([...this.#words].join('\n'), 'latin1');
  }
}

export type Guess =
  | { encoding: string }
  /** `word` is what Windows-1252 would make of one. */
  | { word: string; likely: string | undefined };

/** Windows-1252, unless its words are misspelt. Another code page is taken only if chardet agrees. */
export function guessCodePage({ bytes }: Sample): Guess {
  const western = iconv.decode(bytes, WESTERN);
  const odd = unwesternWords(western);
  const [word] = odd;
  if (word === undefined) return { encoding: WESTERN };

  const [first, ...others] = analyse(Buffer.from(bytes.map((byte) => (byte === 10 ? 32 : byte))))
    .filter(({ name }) => iconv.encodingExists(name) && !name.startsWith('UTF'))
    .map(({ name, confidence }) => ({
      name: name.toLowerCase(),
      confidence,
      text: iconv.decode(bytes, name),
    }))
    .filter(({ text }) => !/[\ufffd\x80-\x9f]/.test(text));
  const isMostlyOdd = 2 * odd.length >= western.split('\n').length;
  const script = first && OTHER_SCRIPT.test(first.name) && isMostlyOdd ? first : undefined;
  if (script) {
    const next = others.find(({ text }) => text !== script.text)?.confidence ?? 0;
    const least = MULTI_BYTE.test(script.name) ? SURE.multiByte : SURE.singleByte;
    if (script.confidence >= Math.max(least, SURE.lead * next) && bytes.length >= SURE.bytes)
      return { encoding: script.name };
  }

  const [best, ...rest] = Object.entries(ALPHABETS)
    .map(([name, alphabets]) => {
      const text = iconv.decode(bytes, name);
      return { name, text, faults: countMisspelt(text, alphabets) };
    })
    .filter(({ text, faults }) => text !== western && faults < odd.length)
    .filter(({ text }) => countChanged(western, text) <= MOST_CHANGED_PER_ODD * odd.length)
    .sort((a, b) => a.faults - b.faults);
  if (!best) return isMostlyOdd ? { word, likely: script?.name } : { encoding: WESTERN };
  const isAlone = rest.every(({ text, faults }) => text === best.text || faults > best.faults + 1);
  if (odd.length > 2 * best.faults + 2 && isAlone && best.text === first?.text)
    return { encoding: best.name };
  return { word, likely: best.faults > 0 && script ? script.name : best.name };
}

function countChanged(text: string, other: string): number {
  const words = new Set(text.split('\n'));
  return other.split('\n').filter((word) => !words.has(word)).length;
}
