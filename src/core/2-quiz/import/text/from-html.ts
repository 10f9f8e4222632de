import { DomUtils, parseDocument } from 'htmlparser2';
import TurndownService, { type HtmlElement, type Rule } from 'turndown';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { escapeInline, escapeLineStarts } from './escape.ts';
import { tableRules } from './tables.ts';

/** What the conversion asks of its caller. */
export interface Surroundings {
  /** The Markdown for an `<img>`. */
  image: (element: HtmlElement) => string;
  /** A stand-in that is put back, as it is, once all is converted. */
  verbatim: (markdown: string) => string;
  note: (message: string) => void;
}

export const HIDING = /display:\s*none|visibility:\s*hidden/i;

const BLOCK = '\n\n';
const EMBEDDED = ['iframe', 'video', 'audio', 'object', 'embed', 'applet', 'canvas', 'svg'];
const UNSEEN = ['style', 'head', 'title', 'template', 'noscript'];

/** Nothing of the HTML is left but its text, and `<sub>` and `<sup>`. */
export function markdownOf(html: string, around: Surroundings): string {
  const service = new TurndownService({
    headingStyle: 'atx',
    bulletListMarker: '-',
    br: '\\',
    hr: '---',
    // An element without text may still be an embed that is lost, or a cell that keeps its column.
    blankReplacement: (_, node) => blankOf(node, around),
  });
  service.escape = (text) => escapeLineStarts(escapeInline(text));
  for (const [name, rule] of Object.entries({
    ...textRules(around),
    ...tableRules(),
    ...leftOutRules(around),
  }))
    service.addRule(name, rule);
  return service
    .turndown(html)
    .replace(/(^|\n\n)(?:[ \u00a0]*\\\n)+/g, '$1')
    .replace(/(?<!\\)\\\n(?:[ \u00a0]*\\(?:\n|$))+/g, BLOCK)
    .replace(/(?<!\\)\\(?=\n\n|\s*$)/g, '')
    .replace(/[ \u00a0]+$/gm, '')
    .replace(/\n{3,}/g, BLOCK)
    .trim();
}

function blankOf(node: HtmlElement, around: Surroundings): string {
  if (EMBEDDED.includes(node.nodeName.toLowerCase())) return embedOf(node, around);
  return /^(P|DIV|H\d|UL|OL|LI)$/.test(node.nodeName) ? BLOCK : '';
}

function textRules({ image, verbatim, note }: Surroundings): Record<string, Rule> {
  const around =
    (open: string, close = open) =>
    (content: string): string =>
      content.replace(
        /^([ \u00a0]*)([^\\\s].*?|\\.+?)([ \u00a0]*\\?)$/gm,
        (_, before: string, line: string, after: string) => before + open + line + close + after,
      );
  // Markdown sees no emphasis in `**Note:**text`, so the sign goes outside.
  const emphasis =
    (marks: string) =>
    (content: string): string =>
      around(marks)(content).replace(
        /(?<=[\p{L}\p{N}] ?)([:.,;?!]+)(\*+)$/gmu,
        (_, signs: string, stars: string) => stars + signs,
      );
  return {
    strong: { filter: ['strong', 'b'], replacement: emphasis('**') },
    emphasis: { filter: ['em', 'i'], replacement: emphasis('*') },
    underline: {
      filter: ['u', 'mark'],
      replacement(content) {
        note('Underlined or highlighted text is shown in bold.');
        return emphasis('**')(content.replaceAll('**', ''));
      },
    },
    struck: { filter: ['s', 'strike', 'del'], replacement: around('~~') },
    sub: { filter: 'sub', replacement: around('<sub>', '</sub>') },
    sup: { filter: 'sup', replacement: around('<sup>', '</sup>') },
    image: { filter: 'img', replacement: (_, node) => image(node) },
    link: {
      filter: 'a',
      replacement(content, node) {
        const href = node.getAttribute('href') ?? '';
        const url = parseWebUrl(href);
        if (!url && /PLUGINFILE|FILEBASE/.test(href))
          note('A link to an attached file is left out.');
        return url && content.trim() ? linkTo(url, content.trim()) : content;
      },
    },
    code: {
      filter: 'pre',
      replacement(_, node) {
        const code = textWithBreaks(node)
          .replaceAll('\u00a0', ' ')
          .replace(/^\n+|\s+$/g, '');
        const fence = '`'.repeat(
          Math.max(2, ...(code.match(/`+/g) ?? []).map(({ length }) => length)) + 1,
        );
        return BLOCK + verbatim(`${fence}\n${code}\n${fence}`) + BLOCK;
      },
    },
    // A question may refer to the items by their letters, which Markdown's lists lack.
    lettered: {
      filter: (node) => node.nodeName === 'LI' && letteringOf(node.parentNode) !== undefined,
      replacement(content, node) {
        const place = Array.from(node.parentNode?.children ?? []).indexOf(node);
        return `${BLOCK}${labelOf(letteringOf(node.parentNode) ?? 'a', place)}) ${content.trim()}${BLOCK}`;
      },
    },
  };
}

function textWithBreaks(node: HtmlElement): string {
  return DomUtils.textContent(
    parseDocument(node.innerHTML.replace(/<br\b[^>]*>|<\/(p|div)>/gi, '\n')),
  );
}

function letteringOf(list: HtmlElement | null): string | undefined {
  const [, letterCase, kind] =
    /(lower|upper)-(alpha|latin|roman)/.exec(list?.getAttribute('style') ?? '') ?? [];
  const styled = kind && (kind === 'roman' ? 'i' : 'a');
  const type =
    (letterCase === 'upper' ? styled?.toUpperCase() : styled) ?? list?.getAttribute('type');
  return list?.nodeName === 'OL' && type && /^[ai]$/i.test(type) ? type : undefined;
}

function labelOf(type: string, place: number): string {
  const units = ['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'];
  const roman = 'x'.repeat((place + 1) / 10) + (units[(place + 1) % 10] ?? '');
  const label = /i/i.test(type) ? roman : String.fromCharCode(97 + (place % 26));
  return /[AI]/.test(type) ? label.toUpperCase() : label;
}

function leftOutRules(around: Surroundings): Record<string, Rule> {
  const dropped = (message: string) => (): string => {
    around.note(message);
    return '';
  };
  return {
    unseen: { filter: UNSEEN, replacement: () => '' },
    script: { filter: 'script', replacement: dropped('A script in the text is left out.') },
    control: {
      filter: ['input', 'select', 'button'],
      replacement: dropped('A form field in the text is left out.'),
    },
    embedded: { filter: EMBEDDED, replacement: (_, node) => embedOf(node, around) },
    // Authors hide keys and notes to themselves this way.
    hidden: {
      filter: (node) =>
        node.getAttribute('hidden') !== null || HIDING.test(node.getAttribute('style') ?? ''),
      replacement: dropped('Hidden text is left out.'),
    },
  };
}

function embedOf(node: HtmlElement, { note }: Surroundings): string {
  const sources = [node, ...Array.from(node.children)].map(
    (each) => each.getAttribute('src') ?? '',
  );
  const url = sources.map(parseWebUrl).find(Boolean);
  const name = node.nodeName.toLowerCase();
  note(`An embedded <${name}> ${url ? 'has become a link' : 'is left out'}.`);
  return url ? linkTo(url, escapeInline(url.host)) : '';
}

export function linkTo(url: URL, caption: string): string {
  return `[${caption.replace(/(?<!\\)[[\]]/g, '\\$&')}](${url.href.replace(/[()$]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)})`;
}
