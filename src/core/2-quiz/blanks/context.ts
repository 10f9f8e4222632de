/** A stretch of a FillIn's context: text, or the place of a blank. */
export type ContextPart = { text: string } | { blank: string };

const WORD_CHARACTER = /[\p{L}\p{N}]/u;
const DIGIT = /\d/;

/**
 * Cuts a context at its blanks. A name counts where it stands as a word of its own; a name that
 * never does may also stand inside a word (`unS1able`), though `S1` never inside `S10`.
 */
export function splitContext(context: string, names: readonly string[]): ContextPart[] {
  const places: { start: number; end: number; blank: string }[] = [];
  const taken = new Array<boolean>(context.length);

  for (const blank of names.toSorted((a, b) => b.length - a.length)) {
    const free = occurrences(context, blank).filter((start) => {
      return !taken.slice(start, start + blank.length).includes(true);
    });
    const apartFrom = (kind: RegExp): number[] =>
      free.filter(
        (start) => !runsOn(context, start, kind) && !runsOn(context, start + blank.length, kind),
      );
    const words = apartFrom(WORD_CHARACTER);
    const insideWords = apartFrom(DIGIT).filter(
      (start) => !DIGIT.test(context.charAt(start + blank.length)),
    );
    for (const start of words.length > 0 ? words : insideWords) {
      places.push({ start, end: start + blank.length, blank });
      taken.fill(true, start, start + blank.length);
    }
  }

  const parts: ContextPart[] = [];
  let position = 0;
  for (const { start, end, blank } of places.sort((a, b) => a.start - b.start)) {
    parts.push({ text: context.slice(position, start) }, { blank });
    position = end;
  }
  return [...parts, { text: context.slice(position) }];
}

/** The names that mark no place. */
export function unplacedIn(context: string, names: readonly string[]): string[] {
  // Nearly always each is a word of its own, which is far quicker to see.
  const standsAlone = (name: string): boolean =>
    /^[A-Za-z\d]+$/.test(name) &&
    occurrences(context, name).some(
      (at) => !WORD_CHARACTER.test(context.charAt(at - 1) + context.charAt(at + name.length)),
    );
  if (names.every(standsAlone)) return [];
  const placed = splitContext(context, names).flatMap((part) =>
    'blank' in part ? part.blank : [],
  );
  return names.filter((name) => !placed.includes(name));
}

function occurrences(text: string, word: string): number[] {
  const starts: number[] = [];
  for (let at = text.indexOf(word); at !== -1; at = text.indexOf(word, at + word.length)) {
    starts.push(at);
  }
  return starts;
}

/** Whether the characters on both sides of a position are of one kind. */
function runsOn(text: string, position: number, kind: RegExp): boolean {
  return kind.test(text.charAt(position - 1)) && kind.test(text.charAt(position));
}

/**
 * An option is no Markdown, since it may be code, but it may hold maths: every second piece is a
 * formula with its dots. Between two l's the dot is a letter of Catalan.
 */
export function splitAtMaths(option: string): string[] {
  return option.split(/((?<!\\)(?:(?<!l)·|·(?!l))[^·]+·)/i);
}
