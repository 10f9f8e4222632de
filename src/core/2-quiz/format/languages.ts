export const DEFAULT_LANGUAGE = 'en';

const LANGUAGE_NAMES = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

/** The standard spelling of a language tag (`PT_br` is `pt-BR`), or null if it names no language. */
export function languageTag(text: string): string | null {
  if (!/^[a-z]{2,3}([-_][a-z\d]{2,8}){0,2}$/i.test(text)) return null;
  try {
    const locale = new Intl.Locale(text.replaceAll('_', '-'));
    return LANGUAGE_NAMES.of(locale.language) === undefined ? null : locale.baseName;
  } catch {
    return null;
  }
}

export function primaryLanguage(tag: string): string {
  return tag.replace(/-.*/, '');
}

/** The translation in the wanted language, else a kindred one, else English, else the first. */
export function pickTranslation<Translation extends { language: string | null }>(
  translations: readonly Translation[],
  wanted: string | null,
): Translation {
  const kindred = (tag: string): Translation | undefined =>
    translations.find(({ language }) => language === tag) ??
    translations.find(({ language }) => primaryLanguage(language ?? '') === primaryLanguage(tag));

  const picked =
    kindred(wanted ?? DEFAULT_LANGUAGE) ?? kindred(DEFAULT_LANGUAGE) ?? translations[0];
  if (!picked) throw new RangeError('A quiz has at least one translation.');
  return picked;
}
