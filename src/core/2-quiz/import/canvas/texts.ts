import type { QuizFiles } from '../../files/collect.ts';
import { digestOf } from '../../files/figures.ts';
import { findFile, findQuizFolders } from '../../files/folders.ts';
import type { Figure, Quiz } from '../../quizzes/quiz.ts';
import { Figures } from '../figures.ts';
import { Prose } from '../text/prose.ts';
import type { Rich } from './fields.ts';

const ONE_PLAIN_PARAGRAPH = /^(<p>[^<]*<\/p>)?$/;

/** An image that the quiz has keeps its name. A new one is named by its digest, which no other has. */
class AddedFigures extends Figures {
  constructor(private readonly present: Figure[]) {
    super();
  }

  override add(_: string, bytes: Buffer): string | undefined {
    const digest = digestOf(bytes);
    const known = this.present.find((figure) => figure.digest === digest);
    return known ? `FIG_DIR/${encodeURI(known.name)}` : super.add(digest.slice(0, 12), bytes);
  }
}

/** Between a quiz's Markdown and Canvas's texts. What comes back unchanged is the author's own Markdown again. */
export class Texts {
  /** What could not be carried over as it was. */
  readonly notes = new Set<string>();
  readonly prose: Prose;
  readonly #figures: Figures;
  readonly #fromHtml = new Map<string, string>();
  readonly #fromText = new Map<string, string>();

  constructor(
    private readonly render: (markdown: string) => string,
    private readonly quiz: Pick<Quiz, 'figures' | 'language'>,
    private readonly files: QuizFiles = new Map(),
  ) {
    this.#figures = new AddedFigures(quiz.figures);
    this.prose = new Prose(this.#figures, (note) => this.notes.add(note));
  }

  html(markdown: string): string {
    const html = this.render(markdown);
    this.#fromHtml.set(html, markdown);
    return html;
  }

  /** Has HTML only if bare text cannot say it, so that a script may change the text alone. */
  rich(markdown = ''): Rich {
    const html = this.html(markdown);
    const text = this.prose.bare(html.replace(/<annotation\b[^]*?<\/annotation>/g, ''));
    this.#fromText.set(text, markdown);
    return { text, html: ONE_PLAIN_PARAGRAPH.test(html) ? '' : html };
  }

  async markdown(html: string): Promise<string> {
    return this.#fromHtml.get(html) ?? this.prose.html(html, (src) => this.#findImage(src));
  }

  async fromRich({ text, html }: Rich): Promise<string> {
    return html ? this.markdown(html) : (this.#fromText.get(text) ?? this.prose.plain(text));
  }

  /** The images that the converted texts brought along, for every language. */
  newImages(): [string, Buffer][] {
    const folders = findQuizFolders(this.files);
    return (folders.length > 0 ? folders : [{ prefix: '' }]).flatMap(({ prefix }) =>
      [...this.#figures.files].map(([path, bytes]): [string, Buffer] => [prefix + path, bytes]),
    );
  }

  #findImage(src: string): Buffer | undefined {
    const figure = this.quiz.figures.find(({ digest }) => src.endsWith(`/${digest}`));
    if (!figure) return undefined;
    const folder = findQuizFolders(this.files).find((each) => each.language === this.quiz.language);
    const path = findFile(this.files, (folder?.prefix ?? '') + figure.name, figure.name);
    return path === undefined ? undefined : this.files.get(path);
  }
}
