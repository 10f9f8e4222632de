import type { Answer } from '../moodle/answers.ts';
import { inFormat } from '../moodle/formats.ts';
import type { Prose } from '../text/prose.ts';
import type { Written } from './answers.ts';
import { unmasked } from './escapes.ts';

export const FORMATS = {
  html: 'html',
  plain: 'plain_text',
  markdown: 'markdown',
  moodle: 'moodle_auto_format',
};
export type Format = keyof typeof FORMATS;

const TAG_AS_TEXT = 'A tag that formats nothing is shown as text. Moodle would have hidden it.';
const TAG = /<(\/?)([a-z?!][\w:-]*)(?![\w:-])[^<>]*>/gi;
const NO_PROSE = /^(html|head|body|title|script|style|form|button|select|textarea)$/;

/** The question's own format is the default of all its texts. */
export class Texts {
  constructor(
    readonly prose: Prose,
    readonly format: Format,
  ) {}

  markdown(text: string): Promise<string> {
    return markdownOfText(this.prose, text, this.format);
  }

  async answers(
    written: Written[],
    textOf: (text: string) => string | Promise<string>,
  ): Promise<Answer[]> {
    const answers: Answer[] = [];
    for (const { text, fraction, feedback } of written)
      answers.push({ text: await textOf(text), fraction, feedback: await this.markdown(feedback) });
    return answers;
  }

  /** Choices that differ only in their tags are about those tags. */
  async choices(written: Written[]): Promise<Answer[]> {
    const choices = await this.answers(written, (text) => this.markdown(text));
    const kinds = (list: { text: string }[]): number => new Set(list.map(({ text }) => text)).size;
    const haveTags = written.some(({ text }) => /<\//.test(text));
    if (this.format !== 'moodle' || !haveTags || kinds(choices) === kinds(written)) return choices;
    this.prose.note(TAG_AS_TEXT);
    return this.answers(written, (text) => markdownOfText(this.prose, text, 'plain'));
  }
}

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
  const isLost =
    markdown === '' &&
    source.startsWith('<') &&
    (format === 'moodle' || !/^<(p|br|img)\b/i.test(source));
  if (isLost || shown !== source) prose.note(TAG_AS_TEXT);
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
