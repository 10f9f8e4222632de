import { distance } from 'fastest-levenshtein';
import {
  type Kept,
  keptBy,
  looksEmpty,
  plainForm,
  straightened,
  withoutCase,
} from './characters.ts';

export interface TextSettings {
  trim: boolean;
  ignorecase: boolean;
  /** The author wrote `compare: text`, so the key's own digits and joiners are meant. */
  isLiteral?: boolean;
}

export function isSameText(typed: string, key: string, settings: TextSettings, typos = 0): boolean {
  const [given, wanted] = [narrowly(typed, settings), narrowly(key, settings)];
  if (given === wanted) return true;
  // A key of spaces with `trim: false` must not be met by an empty blank, nor must a short word.
  if (typed === '' || (looksEmpty(typed) && !looksEmpty(key))) return false;

  const fold = foldFor(key, settings);
  const outer = (text: string): string => (settings.trim ? text.trim() : text);
  const [a, b] = [outer(fold(given)), outer(fold(wanted))];
  return (
    a === b || (typos > 0 && Math.abs(a.length - b.length) <= typos && distance(a, b) <= typos)
  );
}

/** The text as a key that asks for no run of spaces, joiner or script of digits. */
export function plainText(typed: string, { trim }: TextSettings): string {
  const plain = foldFor('', { trim, ignorecase: false })(typed);
  return trim ? plain.trim() : plain;
}

/** Equal for the texts that meet one such key. */
export function textForm(typed: string, settings: TextSettings): string {
  const form = foldFor('', settings)(narrowly(typed, settings));
  return settings.trim ? form.trim() : form;
}

function narrowly(text: string, { trim, ignorecase }: TextSettings): string {
  const trimmed = trim ? straightened(text).trim() : straightened(text);
  // Lower-casing writes a Greek sigma in two ways, by its place in the word.
  return (ignorecase ? trimmed.toLowerCase().replaceAll('ς', 'σ') : trimmed).normalize('NFC');
}

function foldFor(key: string, settings: TextSettings): (text: string) => string {
  const kept: Kept = settings.isLiteral ? keptBy(key) : {};
  // A key with a run of spaces, such as a program's output, is about them.
  const countsSpaces = !settings.trim || /\s\s/.test(key.trim());
  return (text) => {
    const plain = plainForm(text, kept);
    const spaced = countsSpaces ? plain : plain.replace(/ +/g, ' ');
    return settings.ignorecase ? withoutCase(spaced) : spaced;
  };
}

/** The texts between a pattern's stars. `\*` is an asterisk. */
export function piecesOf(pattern: string): string[] {
  return pattern.split(/(?<!\\)\*/).map((piece) => piece.replaceAll('\\*', '*'));
}

/** Each piece is taken at its first place, which needs no backtracking. */
export function fitsPattern(typed: string, pattern: string, settings: TextSettings): boolean {
  if (looksEmpty(typed)) return false;
  const fold = foldFor(pattern, settings);
  const text = settings.trim ? fold(typed).trim() : fold(typed);
  const [first = '', ...inner] = piecesOf(settings.trim ? pattern.trim() : pattern).map(fold);
  const last = inner.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;

  let position = first.length;
  for (const piece of inner) {
    const start = text.indexOf(piece, position);
    if (start === -1) return false;
    position = start + piece.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}
