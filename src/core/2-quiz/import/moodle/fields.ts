// Reads the parts that Moodle XML's question types share.

import { quote } from '../../format/problem.ts';
import { Unsupported } from '../limits.ts';
import type { Prose } from '../text/prose.ts';
import type { XmlElement } from '../xml.ts';
import type { Answer } from './answers.ts';
import type { NumberAnswer, Units } from './blanks.ts';
import { inFormat, sourceOf } from './formats.ts';
import { imagesOf } from './images.ts';

/** Changes a text before it is converted: puts stand-ins for its variables or gaps, say. */
export type Prepare = (source: string) => string;

/** The texts and settings of one `<question>`. */
export class Fields {
  /** Of the statement, from which the other texts inherit it. */
  readonly format: string;

  constructor(
    readonly question: XmlElement,
    readonly prose: Prose,
    private readonly prepare: Prepare = (source) => source,
  ) {
    this.format = question.child('questiontext')?.attributes.format ?? 'html';
  }

  /** An element with a `<text>`, a format and files, as Markdown. */
  async markdown(element: XmlElement | undefined, source = sourceOf(element)): Promise<string> {
    if (source === '') return '';
    const format = element?.attributes.format ?? this.format;
    return inFormat(this.prose, this.prepare(source), format, imagesOf(element, this.question));
  }

  /** `source` stands in for the statement's own. */
  async statement(source?: string): Promise<string> {
    const text = await this.markdown(this.question.child('questiontext'), source);
    return [text, await this.#oldImage()].filter(Boolean).join('\n\n');
  }

  /** With their texts as Markdown. */
  async choices(): Promise<Answer[]> {
    const choices: Answer[] = [];
    for (const answer of this.question.children('answer'))
      choices.push({ text: await this.markdown(answer), ...(await this.#gradeOf(answer)) });
    return choices;
  }

  /** With their texts as they were typed. */
  async keys(): Promise<NumberAnswer[]> {
    const keys: NumberAnswer[] = [];
    for (const answer of this.question.children('answer')) {
      const tolerance = sourceOf(answer.child('tolerance')) || undefined;
      keys.push({ text: sourceOf(answer), tolerance, ...(await this.#gradeOf(answer)) });
    }
    return keys;
  }

  /** Undefined if it is absent or empty. */
  setting(name: string): string | undefined {
    return sourceOf(this.question.child(name)) || undefined;
  }

  flag(name: string, ifAbsent: boolean): boolean {
    if (!this.question.child(name)) return ifAbsent;
    return !['false', '0', undefined].includes(this.setting(name));
  }

  number(name: string, ifAbsent: number): number {
    return numberIn(this.setting(name), name, ifAbsent);
  }

  units(): Units | undefined {
    const listed = (this.question.child('units')?.children('unit') ?? [])
      .map((unit): [string, string] => [
        sourceOf(unit.child('unit_name')),
        String(numberIn(sourceOf(unit.child('multiplier')), 'multiplier', 1)),
      ])
      .filter(([name]) => name !== '');
    if (listed.length === 0) return undefined;
    const grading = this.number('unitgradingtype', 0);
    return {
      multipliers: Object.fromEntries(listed),
      penalty: grading === 0 ? 0 : this.number('unitpenalty', 0.1),
      isPenaltyOfFullMark: grading === 2,
      areListed: [1, 2].includes(this.number('showunits', 0)),
    };
  }

  async #gradeOf(answer: XmlElement): Promise<Omit<Answer, 'text'>> {
    const feedback = await this.markdown(answer.child('feedback'));
    return { fraction: fractionOf(answer), feedback: feedback || undefined };
  }

  /** Before Moodle 2, a question had one image, which its text does not cite. */
  async #oldImage(): Promise<string> {
    const [path, base64] = [this.setting('image'), this.setting('image_base64')];
    if (!path && !base64) return '';
    const src = (path ?? 'image').replace(/["<>]/g, '');
    return this.prose.html(`<img src="${src}">`, () =>
      base64 ? Buffer.from(base64, 'base64') : undefined,
    );
  }
}

/** Moodle 1.5 wrote a share in an element, where later ones write a percentage in an attribute. */
export function fractionOf(answer: XmlElement): number {
  const { fraction } = answer.attributes;
  return fraction === undefined
    ? numberIn(sourceOf(answer.child('fraction')), 'fraction', 0)
    : numberIn(fraction.replace('%', ''), 'fraction', 0) / 100;
}

function numberIn(written: string | undefined, name: string, ifAbsent: number): number {
  if (!written?.trim()) return ifAbsent;
  const value = Number(written.replace(',', '.'));
  if (!Number.isFinite(value))
    throw new Unsupported(`Its ${name}, ${quote(written)}, is not a number.`);
  return value;
}
