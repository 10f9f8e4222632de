// The types whose statement has gaps in it.

import { splitAtMaths } from '../../blanks/context.ts';
import { QUIZ_LIMITS } from '../../format/limits.ts';
import { seededShuffle } from '../../questions/shuffle.ts';
import { type Content, type Converted, gapNames } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { formulaOf } from '../text/maths.ts';
import type { Prose } from '../text/prose.ts';
import { type Answer, sumOfRight } from './answers.ts';
import { type Blank, numberBlank, optionsBlank, shortAnswerBlank } from './blanks.ts';
import { type Gap, parseCloze } from './cloze-syntax.ts';
import type { Fields } from './fields.ts';
import { sourceOf } from './formats.ts';
import { hasImage, optionOf } from './options.ts';
import { gapsQuestion } from './questions.ts';

export async function convertCloze(fields: Fields): Promise<Converted> {
  const { prose, question } = fields;
  const { texts, gaps, isMended } = parseCloze(sourceOf(question.child('questiontext')));
  if (isMended)
    prose.note('Moodle would misread the signs in a gap. It is read as its author meant it.');
  const shuffle = gaps.some(({ isShuffled }) => isShuffled);
  if (shuffle && gaps.some(({ kind, isShuffled }) => /menu|ticks/.test(kind) && !isShuffled))
    prose.note('The options of all its gaps are shuffled, where Moodle shuffles only some.');

  const areEqual = gaps.every(({ weight }) => weight === gaps[0]?.weight);
  const blanks: Blank[] = [];
  for (const [index, written] of gaps.entries()) {
    const { gap, list } = withImagesListed(prose, written);
    texts[index] = (texts[index] ?? '') + list;
    const weight = areEqual || gap.weight === 1 ? undefined : gap.weight;
    blanks.push({ ...(await blankOf(fields, gap)), weight });
  }
  return {
    content: await withBlanks(fields, texts, blanks, shuffle),
    score: Number(gaps.reduce((sum, { weight }) => sum + weight, 0).toFixed(2)),
  };
}

/** A menu holds no image, so such options stand above it and are chosen by their numbers. */
function withImagesListed(prose: Prose, gap: Gap): { gap: Gap; list: string } {
  if (!/menu|ticks/.test(gap.kind) || !gap.alternatives.some(({ text }) => hasImage(text)))
    return { gap, list: '' };
  prose.note('Options with images are listed in the text, in one order for all students.');
  const mix = seededShuffle(gap.alternatives.map(({ text }) => text).join());
  const listed = gap.isShuffled ? mix(gap.alternatives) : gap.alternatives;
  return {
    gap: { ...gap, alternatives: listed.map((each, at) => ({ ...each, text: `(${at + 1})` })) },
    list: listed.map(({ text }, at) => `<p>(${at + 1}) ${text}</p>`).join(''),
  };
}

async function blankOf(fields: Fields, { kind, alternatives }: Gap): Promise<Blank> {
  const { prose, question } = fields;
  if (alternatives.length > QUIZ_LIMITS.options)
    throw new Unsupported(`A gap has more than ${QUIZ_LIMITS.options} answers.`);
  const textOf = kind === 'menu' || kind === 'ticks' ? optionOf : keyOf;
  const answers: Answer[] = [];
  for (const { text, fraction, feedback } of alternatives)
    answers.push({
      text: textOf(prose, text),
      fraction,
      feedback: await fields.markdown(question.child('questiontext'), feedback),
    });

  switch (kind) {
    case 'text':
    case 'exact text':
      return shortAnswerBlank(prose, answers, { useCase: kind === 'exact text' });
    case 'number':
      return numberBlank(
        prose,
        answers.map((answer) => {
          const [text = '', ...margin] = answer.text.split(':');
          return { ...answer, text, tolerance: margin.join(':') };
        }),
      );
    case 'menu':
      return optionsBlank(prose, answers);
    case 'ticks': {
      const total = sumOfRight(answers) || 1;
      const cancels = !alternatives.some(({ statesShare }) => statesShare);
      const scaled = answers.map(({ fraction, ...answer }) => ({
        ...answer,
        fraction: fraction > 0 ? fraction / total : cancels ? -1 / total : fraction,
      }));
      return optionsBlank(prose, scaled, { ticks: true });
    }
  }
}

/** An editor leaves its tags and entities in a key. Any other `<` is to be typed. */
function keyOf(prose: Prose, html: string): string {
  const untagged = html.replace(/<\/?(span|font)\b[^<>]*>/gi, '');
  return prose.bare(untagged.replaceAll('<', '&lt;'));
}

/** "Select missing words" and "Drag and drop into text", where `[[n]]` wants the nth choice. */
export async function convertMissingWords(fields: Fields): Promise<Content> {
  const { prose, question } = fields;
  const dragged = question.children('dragbox');
  const choices = [...question.children('selectoption'), ...dragged].map((choice) => ({
    text: optionOf(prose, sourceOf(choice)),
    group: sourceOf(choice.child('group')) || '1',
  }));
  const parts = sourceOf(question.child('questiontext')).split(/\[\[(\d{1,9})\]\]/);
  const numbers = parts.filter((_, index) => index % 2);
  if (Math.max(numbers.length, choices.length / 10) > QUIZ_LIMITS.options)
    throw new Unsupported(`It has more than ${QUIZ_LIMITS.options} gaps, or choices in a gap.`);
  if (numbers.length > 1 && dragged.some((choice) => !choice.child('infinite')))
    prose.note('Words are picked from menus and not dragged, so each can be used more than once.');

  const blanks = numbers.map((number) => {
    const right = choices[Number(number) - 1];
    if (!right) throw new Unsupported(`Its gap [[${number}]] names a choice that it lacks.`);
    const texts = choices.filter(({ group }) => group === right.group).map(({ text }) => text);
    return optionsBlank(
      prose,
      [...new Set(texts)].map((text) => ({ text, fraction: Number(text === right.text) })),
    );
  });
  const texts = parts.filter((_, index) => index % 2 === 0);
  return withBlanks(fields, texts, blanks, fields.flag('shuffleanswers', true));
}

/** A blank goes between each two of `texts`. */
async function withBlanks(
  fields: Fields,
  texts: string[],
  blanks: Blank[],
  shuffle: boolean,
): Promise<Content> {
  if (blanks.length === 0) throw new Unsupported('Its text has no gap.');
  const nameOf = gapNames(texts.join(''));
  const names = blanks.map((_, index) => nameOf(index));
  // The name must stay a word of its own, whatever tags and entities follow it.
  const marked = texts.map((text, index) => text + (names[index] ? `${names[index]}\ue102` : ''));
  const statement = await fields.statement(marked.join(''));
  const lost = names.findIndex((name) => !statement.includes(`${name}\ue102`));
  if (lost !== -1)
    throw new Unsupported(`Its gap number ${lost + 1} stands in text that is not shown.`);
  const context = outsideMaths(fields.prose, statement, names)
    .replace(/\ue102(?=\d)/g, ' ')
    .replaceAll('\ue102', '');
  const items = Object.fromEntries(blanks.map((blank, index) => [nameOf(index), blank]));
  return gapsQuestion(context, items, { shuffle });
}

/** A formula cannot hold a field, so it is cut in two there. */
function outsideMaths(prose: Prose, markdown: string, names: string[]): string {
  const gap = new RegExp(`((?:${names.join('|')})\ue102)`);
  const pieces = splitAtMaths(markdown).map((piece, index) => {
    if (index % 2 === 0 || !gap.test(piece)) return piece;
    prose.note('A formula is cut in two at a gap that stands in it. Check how it looks.');
    const parts = piece.slice(1, -1).split(gap);
    return parts
      .map((part, at) => (at % 2 ? part : formulaOf(part)))
      .filter(Boolean)
      .join(' ');
  });
  return pieces.join('');
}
