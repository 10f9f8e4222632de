/** A `$name`, `${name}` or `${name:format}` in a text. */
export interface Reference {
  /** With the backslash, if it has one. */
  start: number;
  end: number;
  /** Without the backslash. */
  written: string;
  /** The variables that it may stand for, the longest first. A format is part of the name. */
  names: string[];
  isEscaped: boolean;
  hasFormat: boolean;
}

// Braces count only as a pair, so that `\frac{$a}{$b}` keeps its own. A name cannot start with a
// digit, so `$5` is a price. Two backslashes escape nothing.
const NAME = String.raw`[\p{L}\p{Nl}_][\p{L}\p{N}_]*`;
const REFERENCE = new RegExp(
  String.raw`\\\\|(\\?)(\$(?:\{(${NAME}(:[^{}$\n]{0,30})?)\}|(${NAME})))`,
  'gu',
);

export function referencesIn(text: string): Reference[] {
  return [...text.matchAll(REFERENCE)].flatMap((match) => {
    const [whole, backslash, written, braced, format, bare = ''] = match;
    if (!written) return [];
    return {
      start: match.index,
      end: match.index + whole.length,
      written,
      names: braced ? [braced] : readings(bare),
      isEscaped: Boolean(backslash),
      hasFormat: Boolean(format),
    };
  });
}

/** Python allows `año` as a name, while in `$nº` and `$x²` the name ends with the ASCII. */
function readings(word: string): string[] {
  const ascii = /^\w*/.exec(word)?.[0] ?? '';
  return ascii === word || ascii === '' ? [word] : [word, ascii];
}
