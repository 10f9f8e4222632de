import { primaryLanguage } from '#quiz/format/languages.ts';
import { ca } from './ca.ts';
import { en, type Words } from './en.ts';
import { es } from './es.ts';

export type { Words };

const TRANSLATIONS = new Map(Object.entries({ en, es, ca }));

/** The pages' own words in a language, or in English if we lack it, and which of the two it is. */
export function wordsIn(wanted: string): { language: string; words: Words } {
  const words = TRANSLATIONS.get(primaryLanguage(wanted));
  return words ? { language: wanted, words } : { language: 'en', words: en };
}
