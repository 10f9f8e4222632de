import { formulaOf, liftMaths } from '../text/maths.ts';
import type { FindImage, Prose } from '../text/prose.ts';
import { isAbout, type Item, type Label, type Response } from './item.ts';

const [GENERAL, IF_RIGHT, IF_WRONG] = ['general_fb', 'correct_fb', 'general_incorrect_fb'];
export const VERDICTS = { right: 'If your answer is right:', wrong: 'If your answer is wrong:' };
const HEADINGS = new Map([
  [IF_RIGHT, VERDICTS.right],
  [IF_WRONG, VERDICTS.wrong],
]);

/** Canvas wraps every statement, and a bare paragraph is converted far more quickly. */
const WRAPPED = /^<div>(<p>[^<]*<\/p>|[^<]*)<\/div>$/;

/** The texts of one item. Feedback that no answer takes as its hint ends up in the question's. */
export class Wording {
  readonly #placed = new Set<string>();
  readonly #headings = new Map(HEADINGS);
  readonly #converted = new Map<string, string>();

  constructor(
    private readonly item: Item,
    readonly prose: Prose,
    private readonly findImage: FindImage,
  ) {}

  async markdown(given: string): Promise<string> {
    const html = WRAPPED.exec(given)?.[1] ?? given;
    const markdown = this.#converted.get(html) ?? (await this.prose.html(html, this.findImage));
    this.#converted.set(html, markdown);
    return markdown;
  }

  /** A dropdown's option, which is no Markdown but may hold maths. */
  option(html: string): string {
    const { prose } = this;
    if (/<img\b/i.test(html)) prose.note('An image in the option of a dropdown is left out.');
    // The operator looks the same as a middle dot, and opens no formula.
    const lifted = liftMaths(html.replace(/(?<!l)·|·(?!l)/gi, '⋅'), (latex) =>
      prose.verbatim(formulaOf(latex.replaceAll('⋅', '·'))),
    );
    return prose.bare(lifted);
  }

  /** The feedback for those who give this label, or this text, as their answer. */
  identsFor(answer: Pick<Label, 'ident'>, response?: Response): string[] {
    const linked = this.item.conditions
      .filter(
        ({ tests: [test, another] }) =>
          !another &&
          test?.text.trim() === answer.ident &&
          (!response || isAbout(test, response, this.item)),
      )
      .flatMap(({ feedbackIdents }) => feedbackIdents);
    return ownIdents([...(response ? [`${answer.ident}_fb`] : []), ...linked]);
  }

  /** With `isRight`, also the feedback for every right or every wrong answer. */
  async hint(idents: string[], isRight?: boolean): Promise<string | undefined> {
    const verdict = isRight === undefined ? [] : [isRight ? IF_RIGHT : IF_WRONG];
    const texts: string[] = [];
    for (const ident of new Set([...idents, ...verdict])) {
      this.#placed.add(ident);
      texts.push(await this.markdown(this.item.feedback.get(ident) ?? ''));
    }
    return paragraphs(texts);
  }

  /** Says what a feedback is about, should it end up in the question's. */
  introduce(idents: string[], heading: string): void {
    for (const ident of idents) this.#headings.set(ident, heading);
  }

  /** Call it last. */
  async feedback(): Promise<string | undefined> {
    const texts: string[] = [];
    for (const [ident, html] of this.item.feedback) {
      const text = this.#placed.has(ident) ? '' : await this.markdown(html);
      if (text && ident !== GENERAL)
        this.prose.note(
          'Feedback that Canvas shows only after certain answers is shown to everyone in the review.',
        );
      if (text) texts.push(this.#headings.get(ident) ?? '', text);
    }
    return paragraphs(texts);
  }
}

/** Without those that belong to the whole question. */
export function ownIdents(idents: string[]): string[] {
  return idents.filter((ident) => ident !== GENERAL && !HEADINGS.has(ident));
}

export function paragraphs(texts: (string | undefined)[]): string | undefined {
  return texts.filter(Boolean).join('\n\n') || undefined;
}
