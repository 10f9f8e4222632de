import { type Content, type Converted, gapNames } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Answer } from '../moodle/answers.ts';
import { type Blank, numberBlank, optionsBlank, shortAnswerBlank } from '../moodle/blanks.ts';
import { optionOf } from '../moodle/options.ts';
import {
  choiceQuestion,
  gapsQuestion,
  matchingQuestion,
  trueFalseQuestion,
  typedQuestion,
} from '../moodle/questions.ts';
import { escapeHtml } from '../text/escape.ts';
import type { Prose } from '../text/prose.ts';
import { type Answers, readPart, type Written } from './answers.ts';
import { unmasked, withLatexCommands } from './escapes.ts';
import { CLOZE_GAP, isLeftOpen, type Part, partsOf } from './parts.ts';
import { type Format, formatOf, markdownOfText } from './texts.ts';

/** The question's own format is the default of all its texts. */
class Texts {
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
}

/** Converts a masked question without its name. */
export async function convertQuestion(source: string, prose: Prose): Promise<Converted> {
  const [format, given] = formatOf(source, 'moodle');
  const body = withLatexCommands(given);
  if (body !== given)
    prose.note(
      'A LaTeX command that starts with \\n is kept. Moodle would have made a line break of it.',
    );
  const texts = new Texts(prose, format);
  const parts = partsOf(body);
  const [part] = parts;
  if (
    (isLeftOpen(body) && !/\{\s*$/.test(body.slice(0, part?.start))) ||
    (!part && /^[=~][^]*\}$/m.test(body.slice(-2000)))
  )
    throw new Unsupported('The braces around its answers are not a pair.');
  if (!part) return { content: { type: 'Text', text: await texts.markdown(body) } };
  if (parts.length > 1 || CLOZE_GAP.test(part.inside)) return withGaps(body, parts, texts);
  if (body.indexOf('{') < part.start || body.indexOf('}') < part.end - 1)
    prose.note(
      'Braces without a backslash are read as text. Moodle would have taken them for those of the answers.',
    );

  const [answers, general] = readPart(part.inside, prose.note);
  const hasWordsAfter = body.slice(part.end).trim() !== '';
  if (hasWordsAfter && (answers.kind === 'short' || answers.kind === 'number'))
    return withGaps(body, parts, texts);
  const gap = hasWordsAfter ? prose.verbatim('\\_\\_\\_\\_\\_') : '';
  const text = await texts.markdown(body.slice(0, part.start) + gap + body.slice(part.end));
  const content = await contentOf(text, answers, texts);
  return { content: { ...content, feedback: (await texts.markdown(general)) || undefined } };
}

async function contentOf(text: string, written: Answers, texts: Texts): Promise<Content> {
  switch (written.kind) {
    case 'essay':
      return { type: 'OpenQuestion', text };
    case 'truth': {
      const hints = [await texts.markdown(written.ifRight), await texts.markdown(written.ifWrong)];
      return trueFalseQuestion(text, written.isTrue, written.isTrue ? hints : hints.reverse());
    }
    case 'choice': {
      const answers = await texts.answers(written.answers, (choice) => texts.markdown(choice));
      return choiceQuestion(texts.prose, { text, answers, single: written.single, shuffle: true });
    }
    case 'matching': {
      const pairs = [];
      for (const [left, right] of written.pairs)
        pairs.push({
          left: await texts.markdown(left),
          right: await markdownOfText(texts.prose, right, 'moodle'),
        });
      return matchingQuestion(text, pairs);
    }
    case 'short':
    case 'number':
      return typedQuestion(text, await blankOf(written, texts));
  }
}

async function blankOf(written: Answers, texts: Texts): Promise<Blank> {
  const { prose } = texts;
  const bare = (text: string): string => unmasked(formatOf(text, texts.format)[1]);
  if (written.kind === 'short')
    return shortAnswerBlank(prose, await texts.answers(written.answers, bare));
  if (written.kind === 'number') {
    const answers = (await texts.answers(written.answers, bare)).map((answer) => {
      const [text = '', ...margin] = answer.text.split(':');
      return { ...answer, text, tolerance: margin.join(':') };
    });
    return numberBlank(prose, answers);
  }
  if (written.kind !== 'choice')
    throw new Unsupported(
      'It has several pairs of braces with answers, and one of them cannot be a gap.',
    );
  const option = (text: string): string =>
    optionOf(prose, texts.format === 'html' ? bare(text) : escapeHtml(bare(text)));
  return optionsBlank(prose, await texts.answers(written.answers, option), {
    ticks: !written.single,
  });
}

/** A sentence with a blank in the place of each answer part. */
async function withGaps(body: string, parts: Part[], texts: Texts): Promise<Converted> {
  if (parts.some(({ inside }) => CLOZE_GAP.test(inside)))
    throw new Unsupported('It has Cloze gaps.');
  if (parts.length > 1)
    texts.prose.note(
      'Each pair of braces has become a gap. Moodle would have read the first, and shown the others as text.',
    );
  const nameOf = gapNames(body);
  const items: Record<string, Blank> = {};
  const feedback: string[] = [];
  let context = body.slice(0, parts[0]?.start);
  for (const [index, { inside, end }] of parts.entries()) {
    const [answers, general] = readPart(inside, texts.prose.note);
    items[nameOf(index)] = await blankOf(answers, texts);
    if (general) feedback.push(await texts.markdown(general));
    const after = body.slice(end, parts[index + 1]?.start);
    context +=
      (/[\p{L}\p{N}_]$/u.test(context.slice(-2)) ? ' ' : '') +
      nameOf(index) +
      (/^[\p{L}\p{N}_]/u.test(after) ? ' ' : '') +
      after;
  }
  const content = gapsQuestion(await texts.markdown(context), items, { shuffle: true });
  return { content: { ...content, feedback: feedback.join('\n\n') || undefined } };
}
