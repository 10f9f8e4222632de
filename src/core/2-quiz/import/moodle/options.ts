import { QUIZ_LIMITS } from '../../format/limits.ts';
import { Unsupported } from '../limits.ts';
import { formulaOf, liftMaths } from '../text/maths.ts';
import type { Prose } from '../text/prose.ts';

const ON_THE_LINE = '0123456789+-−=()';
const OFF_THE_LINE = { sup: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾', sub: '₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎' };

export const hasImage = (html: string): boolean => /<img\b/i.test(html);

/** Some HTML as an option of a menu, which is one line of bare text and maths. */
export function optionOf(prose: Prose, html: string): string {
  if (hasImage(html))
    throw new Unsupported('An option of a gap is an image, and a menu holds only text.');
  if (html.length > QUIZ_LIMITS.textLength)
    throw new Unsupported(`An option is longer than ${QUIZ_LIMITS.textLength} characters.`);
  const lifted = liftMaths(html, (latex) => prose.verbatim(formulaOf(latex)));
  const flat = lifted
    .replace(/<(?!\/?[a-z][^<>]*>)/gi, '&lt;')
    .replace(/<\/?(span|b|i|em|strong)\b[^<>]*>/gi, '')
    .replace(/<(su[bp])\b[^<>]*>([^<]*)<\/\1>/gi, (_, tag: string, text: string) =>
      offTheLine(tag.toLowerCase() === 'sup' ? 'sup' : 'sub', text.trim()),
    )
    // A middle dot would open maths, but for the one in Catalan's l·l.
    .replace(/&middot;|&#183;/g, '·')
    .replace(/(?<!l)·|·(?!l)/gi, '⋅');
  return prose.bare(flat);
}

/** Without this, 10<sup>2</sup> would read 102. */
function offTheLine(tag: 'sup' | 'sub', text: string): string {
  const signs = Array.from(text, (sign) => OFF_THE_LINE[tag][ON_THE_LINE.indexOf(sign)]);
  if (signs.every(Boolean)) return signs.join('');
  return (tag === 'sup' ? '^' : '_') + (text.length > 1 ? `(${text})` : text);
}
