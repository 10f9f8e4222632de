import { inFormat } from '../moodle/formats.ts';
import type { Prose } from '../text/prose.ts';
import { unmasked } from './escapes.ts';

const FORMATS = {
  html: 'html',
  plain: 'plain_text',
  markdown: 'markdown',
  moodle: 'moodle_auto_format',
};
export type Format = keyof typeof FORMATS;

const TAG = /<(\/?)([a-z?!][\w:-]*)[^<>]*>/gi;
const NO_PROSE = /^(html|head|body|title|script|style|form|button|select|textarea)$/;

/** Takes a `[format]` off the start of a text. */
export function formatOf(text: string, inherited: Format): [Format, string] {
  const [tag = '', format] = /^\[(html|plain|markdown|moodle)\]/.exec(text) ?? [];
  return [(format as Format | undefined) ?? inherited, text.slice(tag.length).trim()];
}

/** A masked text as Markdown. */
export async function markdownOfText(
  prose: Prose,
  text: string,
  inherited: Format,
): Promise<string> {
  const [format, rest] = formatOf(text, inherited);
  const source = unmasked(rest).trim();
  if (source === '') return '';
  const shown = format === 'moodle' ? withNamedTagsShown(source) : source;
  const markdown = await inFormat(prose, shown, FORMATS[format]);
  const isLost = markdown === '' && !/^<p\b|<img\b|<br\b./i.test(source) && source.startsWith('<');
  if (isLost || shown !== source)
    prose.note('A tag that formats nothing is shown as text. Moodle would have hidden it.');
  return isLost ? prose.plain(source) : markdown;
}

/** A question about HTML names tags, and `List<String>` is none. Those that format a text come in pairs. */
function withNamedTagsShown(html: string): string {
  const found = new Set(
    [...html.matchAll(TAG)].map(([, slash, name]) => `${slash}${name}`.toLowerCase()),
  );
  return html.replace(TAG, (tag: string, _, written: string, at: number) => {
    const name = written.toLowerCase();
    const isPaired = found.has(name) && found.has(`/${name}`) && !NO_PROSE.test(name);
    const isWord = /^\s*$/.test(html.charAt(at - 1) + html.charAt(at + tag.length));
    const needsNoPair =
      /^(br|hr)$/.test(name) || /\ssrc=/i.test(tag) || (/^(p|li|t[rdh])$/.test(name) && !isWord);
    return isPaired || needsNoPair ? tag : `&lt;${tag.slice(1)}`;
  });
}
