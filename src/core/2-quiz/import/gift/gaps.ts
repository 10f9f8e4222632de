import { USUAL_LENGTH } from '../../blanks/definition.ts';
import { type Converted, gapNames } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { type Blank, numberBlank, optionsBlank, shortAnswerBlank } from '../moodle/blanks.ts';
import { Fields } from '../moodle/fields.ts';
import { convertCloze } from '../moodle/gaps.ts';
import { optionOf } from '../moodle/options.ts';
import { gapsQuestion } from '../moodle/questions.ts';
import { escapeHtml } from '../text/escape.ts';
import { XmlElement } from '../xml.ts';
import { type Answers, readPart } from './answers.ts';
import { unmasked } from './escapes.ts';
import { CLOZE_GAP, type Part } from './parts.ts';
import { formatOf, FORMATS, type Texts } from './texts.ts';

export async function blankOf(written: Answers, texts: Texts): Promise<Blank> {
  const { prose } = texts;
  const bare = (text: string): string => unmasked(formatOf(text, texts.format)[1]);
  if (written.kind === 'short') {
    if (written.answers.every(({ text }) => text.length > USUAL_LENGTH))
      prose.note(
        'As in Moodle, only its long key earns marks, word for word. An OpenQuestion may suit it better.',
      );
    return shortAnswerBlank(prose, await texts.answers(written.answers, bare));
  }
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

/** A sentence with a blank between each two texts of `around`. */
export async function withGaps(around: string[], parts: Part[], texts: Texts): Promise<Converted> {
  if (parts.length > 1)
    texts.prose.note(
      'Each pair of braces has become a gap. Moodle would have read the first, and shown the others as text.',
    );
  const nameOf = gapNames(around.join(''));
  const items: Record<string, Blank> = {};
  const feedback: string[] = [];
  for (const [index, { inside }] of parts.entries()) {
    const [answers, general] = readPart(inside, texts.prose.note);
    items[nameOf(index)] = await blankOf(answers, texts);
    if (general) feedback.push(await texts.markdown(general));
  }
  const context = around.map((text, index) =>
    index === 0 ? text : nameOf(index - 1) + text.replace(/^(?=\d)/, ' '),
  );
  const content = gapsQuestion(await texts.markdown(context.join('')), items, { shuffle: true });
  return { content: { ...content, feedback: feedback.join('\n\n') || undefined } };
}

export function asCloze(around: string[], parts: Part[], texts: Texts): Promise<Converted> {
  if (!parts.every(({ inside }) => CLOZE_GAP.test(inside)))
    throw new Unsupported("It has both Cloze gaps and GIFT's own answers.");
  texts.prose.note('It is read as a Cloze question, which Moodle would not have done in GIFT.');
  const gaps = parts.map(({ inside }) => `{${unmasked(inside, '}#~')}}`);
  const source = around.map((text, index) => unmasked(text) + (gaps[index] ?? '')).join('');
  const statement = new XmlElement('questiontext', { format: FORMATS[texts.format] }, [source]);
  return convertCloze(new Fields(new XmlElement('question', {}, [statement]), texts.prose));
}
