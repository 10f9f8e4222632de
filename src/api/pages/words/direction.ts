import { LRUCache } from 'lru-cache';

export type Direction = 'ltr' | 'rtl';

const RTL_SCRIPTS = ['Arab', 'Hebr', 'Thaa', 'Syrc', 'Nkoo', 'Adlm', 'Rohg', 'Mand', 'Samr'];
const RTL_LETTER = new RegExp(`[${RTL_SCRIPTS.map((name) => `\\p{sc=${name}}`).join('')}]`, 'u');

/** Code, maths and the targets of links, whose Latin letters say nothing of the text around them. */
const NOT_PROSE = /```[^]*?```|`[^`]*`|·[^·]*·|\]\([^()]*\)/g;

/** Every question of a page asks, and `Intl` is slow to answer. */
const directions = new LRUCache<string, Direction>({
  max: 100,
  memoMethod: (tag) =>
    RTL_SCRIPTS.includes(new Intl.Locale(tag).maximize().script ?? '') ? 'rtl' : 'ltr',
});

export function directionOfLanguage(tag: string): Direction {
  return directions.memo(tag);
}

/** Undefined for a text with a few right-to-left words among others, which follows its surroundings. */
export function directionOfText(markdown: string): Direction | undefined {
  if (!RTL_LETTER.test(markdown)) return 'ltr';
  const words = markdown.replace(NOT_PROSE, ' ').match(/\p{L}[\p{L}\p{M}]*/gu) ?? [];
  const rtl = words.filter((word) => RTL_LETTER.test(word)).length;
  return rtl > words.length - rtl ? 'rtl' : undefined;
}

export interface Writing {
  lang: string | undefined;
  dir: Direction;
}

/** The attributes of an element that holds a quiz's texts. A quiz in no language folder goes by `texts`. */
export function writingOf(language: string | undefined, ...texts: string[]): Writing {
  if (language) return { lang: language, dir: directionOfLanguage(language) };
  const votes = texts
    .filter((text) => /\p{L}/u.test(text.replace(NOT_PROSE, '')))
    .map(directionOfText);
  const count = (direction: Direction): number => votes.filter((vote) => vote === direction).length;
  return { lang: undefined, dir: count('rtl') > 0 && count('rtl') >= count('ltr') ? 'rtl' : 'ltr' };
}

const NUMBER = String.raw`\p{Nd}+(?:[.,٫]\p{Nd}+)*`;
const OPERATOR = String.raw` ?(?:[-−+×÷*/^=≤≥≠]|&lt;|&gt;) ?`;
// A hyphen after a letter joins a Hebrew prefix to its number.
const SIGN = String.raw`(?<![\p{L}\p{M}])[-−+±]`;
const TERM = String.raw`(?:\((?:${SIGN})?${NUMBER}(?:${OPERATOR}${NUMBER})*\)|(?:${SIGN})?${NUMBER})`;
const MARKUP_OR_SUM = new RegExp(
  String.raw`<(math|code|select)\b[^]*?</\1>|<[^>]*>|&#?\w+;|[A-Za-z]\w*|(${TERM}(?:${OPERATOR}${TERM})*)`,
  'gu',
);

/** Among right-to-left words a browser would show `-4` as `4-`, and `5 - 3` as `3 - 5`. */
export function isolateNumbers(html: string): string {
  return html.replace(MARKUP_OR_SUM, (whole, _tag, sum: string | undefined) =>
    sum && /[^\p{Nd}.,٫]/u.test(sum) ? `<bdi dir="ltr">${sum}</bdi>` : whole,
  );
}
