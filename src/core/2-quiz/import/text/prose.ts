import { posix } from 'node:path';
import { DomUtils, parseDocument, Parser } from 'htmlparser2';
import markdownIt from 'markdown-it';
import type { HtmlElement } from 'turndown';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { percentDecode } from '#platform/signing/percent-encoding.ts';
import { typeset } from '../../markdown/parser.ts';
import type { Figures } from '../figures.ts';
import { IMPORT_LIMITS, Unsupported } from '../limits.ts';
import { escapeHtml, escapeInline, escapeLineStarts } from './escape.ts';
import { HIDING, linkTo, markdownOf } from './from-html.ts';
import { formulaOf, liftMaths } from './maths.ts';

/** The bytes of the image that an `src` names, if the source holds them. */
export type FindImage = (src: string) => Buffer | undefined | Promise<Buffer | undefined>;

const STAND_IN = /\ue100(\d+)\ue101/g;
const HALF_ROW_END = /(?<!\\)\\(?=[ \t]{0,20}\n)/g;
const DATA_URI = /data:image\/[\w.+-]+;base64,([\w+/=\s]+)/g;
/** Most texts are words in an editor's wrapping, for which no document need be built. */
const PLAIN_PARAGRAPH =
  /^(?:\s*<(?:p|div|span)(?: (?:dir|lang|class|style)="[^"<>]*")*>){0,3}([^<&]*)(?:<br ?\/?>\s*)?(?:<\/(?:p|div|span)>\s*){0,3}$/;

/** Turns the texts of one question into the quiz format's Markdown. It fetches and runs nothing. */
export class Prose {
  readonly #kept: string[] = [];

  constructor(
    private readonly figures: Figures,
    /** Tells the teacher of something that has changed or is left out. */
    readonly note: (message: string) => void,
  ) {}

  /** A stand-in to put into a source text, also into its maths, which comes out as exactly this: a `${name}`, for one. */
  readonly verbatim = (markdown: string): string => `\ue100${this.#kept.push(markdown) - 1}\ue101`;

  /** With its maths and images. */
  async html(source: string, findImage: FindImage = () => undefined): Promise<string> {
    const embedded: Buffer[] = [];
    const short = source.replace(
      DATA_URI,
      (_, base64: string) => `data:${embedded.push(Buffer.from(base64, 'base64')) - 1}`,
    );
    if (short.length > IMPORT_LIMITS.htmlLength)
      throw new Unsupported(
        `One of its texts is longer than ${IMPORT_LIMITS.htmlLength} characters.`,
      );
    const html = liftMaths(printable(short), (latex) => this.#formula(latex));
    const plain = PLAIN_PARAGRAPH.exec(html)?.[1];
    if (plain !== undefined && !HIDING.test(html))
      return this.#restored(escapeLineStarts(escapeInline(plain.replace(/[ \t\n]+/g, ' ').trim())));

    const images = new Map<string, Buffer | undefined>();
    for (const src of inspect(html))
      images.set(
        src,
        /^data:\d+$/.test(src) ? embedded[Number(src.slice(5))] : await findImage(src),
      );
    const image = (element: HtmlElement): string => this.#image(element, images);
    return this.#restored(markdownOf(html, { image, verbatim: this.verbatim, note: this.note }));
  }

  /** Text in which only maths has a meaning, and whose line breaks and indentation count. */
  plain(text: string): Promise<string> {
    const lines = escapeHtml(text.trim()).replace(/^[ \t]+(?=\S)/gm, (indent) =>
      indent.replaceAll('\t', '    ').replaceAll(' ', '&emsp;'),
    );
    return this.html(lines.replaceAll('\n', '<br>'));
  }

  /** Markdown of another dialect, which may hold HTML. */
  markdown(text: string, findImage?: FindImage): Promise<string> {
    const lifted = text
      .split(/(`+[^`]*`+)/)
      .map((part, index) => (index % 2 ? part : liftMaths(part, (latex) => this.#formula(latex))));
    return this.html(FOREIGN_MARKDOWN.render(lifted.join('')), findImage);
  }

  /** Some HTML as the bare text that it shows: for a title, a key or an option. */
  bare(html: string): string {
    const text = DomUtils.innerText(
      parseDocument(html.replace(/<(br|\/p|\/div)\b[^<>]*>/gi, ' ')).children,
    );
    return this.#restored(printable(text).replace(/\s+/g, ' ').trim());
  }

  #formula(latex: string): string {
    const mended = latex.includes('\\begin{') ? latex.replace(HALF_ROW_END, '\\$&') : latex;
    if (mended !== latex)
      this.note('A lone \\ at the end of a line of a matrix is read as the end of its row.');
    const formula = formulaOf(mended);
    try {
      typeset(formula.slice(1, -1).replace(STAND_IN, '1'), 'mathml');
    } catch {
      this.note('A formula cannot be typeset, and is shown as it was typed.');
    }
    return this.verbatim(formula);
  }

  #image(element: HtmlElement, images: Map<string, Buffer | undefined>): string {
    const [src, alt, title, equation] = ['src', 'alt', 'title', 'data-equation-content'].map(
      (name) => element.getAttribute(name) ?? '',
    );
    if (equation || /equation_image/.test(element.getAttribute('class') ?? ''))
      return this.#formula(equation || title || (alt ?? '').replace(/^LaTeX: /, ''));
    const name = /^data:/.test(src ?? '')
      ? ''
      : posix.basename(percentDecode(src ?? '') ?? src ?? '').replace(/\?.*/, '');
    const caption = escapeInline((alt ?? '').replace(/[\s[\]]+/g, ' ').trim());
    const bytes = images.get(src ?? '');
    const address = bytes && this.figures.add(name, bytes);
    if (address) return `![${caption}](${address})`;
    const url = parseWebUrl(src ?? '');
    const fate = url
      ? 'is on another site, and has become a link'
      : bytes
        ? 'is not a PNG, JPEG, GIF, WebP or SVG, and is left out'
        : 'is not in the file, and is left out';
    this.note(`An image ${fate}.`);
    return url ? linkTo(url, caption || escapeInline(name) || url.host) : caption;
  }

  #restored(markdown: string): string {
    return markdown.replace(/^.*\ue100.*$/gm, (line) =>
      line.replace(STAND_IN, (_, index: string, offset: number) =>
        fitted(this.#restored(this.#kept[Number(index)] ?? ''), line.slice(0, offset)),
      ),
    );
  }
}

const FOREIGN_MARKDOWN = markdownIt({ html: true });

/** Makes a formula or a block of code fit after the start of its line: a table's cell, a list's item. */
function fitted(kept: string, start: string): string {
  if (!start.startsWith('| ')) return kept.replaceAll('\n', `\n${start.replace(/[^>]/g, ' ')}`);
  const code = /^`{3,}\n([^]*)\n`{3,}$/.exec(kept)?.[1];
  return (code === undefined ? kept : `\`\` ${code.replaceAll('\n', ' ')} \`\``).replaceAll(
    '|',
    '\\|',
  );
}

function printable(text: string): string {
  return text
    .toWellFormed()
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\n\t])\p{Cc}/gu, '');
}

/** The sources of its images. Refuses what would take too long to convert. */
function inspect(html: string): string[] {
  const sources: string[] = [];
  let depth = 0;
  const parser = new Parser({
    onopentag(name, { src }) {
      if (++depth > IMPORT_LIMITS.depth)
        throw new Unsupported(`Its HTML is nested more than ${IMPORT_LIMITS.depth} levels deep.`);
      if (name === 'img' && src !== undefined) sources.push(src);
    },
    onclosetag() {
      depth -= 1;
    },
  });
  parser.end(html);
  return sources;
}
