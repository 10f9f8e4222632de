import { primaryLanguage } from '#quiz/format/languages.ts';
import { ar } from './ar.ts';
import { ca } from './ca.ts';
import { en, type Words } from './en.ts';
import { es } from './es.ts';
import { hi } from './hi.ts';

export type { Words };

const TRANSLATIONS = new Map(Object.entries({ en, es, ca, hi, ar }));

/** The pages' own words in the first of these languages that we have, or in English, and which it is. */
export function wordsIn(...wanted: string[]): { language: string; words: Words } {
  for (const language of wanted) {
    const words = TRANSLATIONS.get(primaryLanguage(language));
    if (words) return { language, words };
  }
  return { language: 'en', words: en };
}

/** Of a feature's own words by language, those that go with a page's. */
export function ownWords<Own>(words: Words, translations: Record<string, Own>): Own | undefined {
  return Object.entries(translations).find(
    ([language]) => TRANSLATIONS.get(language) === words,
  )?.[1];
}
