import { spellingOf } from '#platform/tables/table.ts';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'.split('');

let codes: Map<string, string> | undefined;

/** The code of a language that is named in English, Spanish, Catalan or itself. Any other text stays. */
export function languageCode(text: string): string {
  // Moodle writes "English (en)".
  const stated = /\(([a-z]{2}(?:[_-][a-z]{2})?)\)\W*$/.exec(text.slice(-20))?.[1];
  if (stated) return stated.replace('_', '-');
  if (text.length <= 2) return text;
  codes ??= codesByName();
  return codes.get(spellingOf(text)) ?? text;
}

function codesByName(): Map<string, string> {
  const namer = (locale: string): Intl.DisplayNames =>
    new Intl.DisplayNames(locale, { type: 'language', fallback: 'none' });
  const common = ['en', 'es', 'ca'].map(namer);
  const names = new Map([
    ['castellano', 'es'],
    ['castella', 'es'],
    ['valencia', 'ca'],
  ]);
  for (const code of LETTERS.flatMap((first) => LETTERS.map((second) => first + second))) {
    // A withdrawn code, such as iw for Hebrew, has a name too.
    if (!common[0]?.of(code) || new Intl.Locale(code).language !== code) continue;
    for (const each of [...common, namer(code)]) names.set(spellingOf(each.of(code) ?? code), code);
  }
  return names;
}
