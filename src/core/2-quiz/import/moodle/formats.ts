import { escapeHtml } from '../text/escape.ts';
import type { FindImage, Prose } from '../text/prose.ts';
import type { XmlElement } from '../xml.ts';

const VOID_TAGS = /^(br|hr|img)$/i;

/** An element's `<text>`, or else its own. */
export function sourceOf(element: XmlElement | undefined): string {
  const text = element?.child('text');
  if (!text) return element?.text.trim() ?? '';
  const holdsMarkup = text.content.some((part) => typeof part !== 'string');
  return (holdsMarkup ? innerHtmlOf(text) : text.text).trim();
}

/** People who write the XML by hand leave their HTML unescaped. */
function innerHtmlOf({ content }: XmlElement): string {
  const parts = content.map((part) => {
    if (typeof part === 'string') return escapeHtml(part);
    const attributes = Object.entries(part.attributes).map(
      ([name, value = '']) => ` ${name}="${escapeHtml(value).replaceAll('"', '&quot;')}"`,
    );
    const end = VOID_TAGS.test(part.name) ? '' : `</${part.name}>`;
    return `<${part.name}${attributes.join('')}>${innerHtmlOf(part)}${end}`;
  });
  return parts.join('');
}

/** Converts a text in one of Moodle's four formats. */
export function inFormat(
  prose: Prose,
  source: string,
  format: string,
  findImage?: FindImage,
): Promise<string> {
  if (format === 'plain_text') return prose.plain(source);
  if (format === 'markdown') return prose.markdown(source, findImage);
  return prose.html(format === 'moodle_auto_format' ? withBreaks(source) : source, findImage);
}

/** A line break counts, unless it is within a tag or beside one. */
function withBreaks(html: string): string {
  const parts = html.split(/(<\/?[a-z][^<>]*>)/i).map((part, index) => {
    if (index % 2 || part.trim() === '') return part;
    return part.replace(/(?<!^\r?)\n(?!$)/g, '<br>');
  });
  return parts.join('');
}
