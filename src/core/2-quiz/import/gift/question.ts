import { QUIZ_LIMITS } from '../../format/limits.ts';
import type { Content, Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { matchingQuestion, trueFalseQuestion, typedQuestion } from '../moodle/questions.ts';
import type { Prose } from '../text/prose.ts';
import { typedChoices } from '../typed-choices.ts';
import { type Answers, readPart } from './answers.ts';
import { withLatexCommands } from './escapes.ts';
import { asCloze, blankOf, withGaps } from './gaps.ts';
import { CLOZE_GAP, isLeftOpen, partsOf, showsAnswers, textsAround } from './parts.ts';
import { formatOf, markdownOfText, Texts } from './texts.ts';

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
  const around = textsAround(body, parts);
  if (isLeftOpen(body) || around.some(showsAnswers))
    throw new Unsupported('The braces around its answers are not a pair.');
  if (!part) return { content: { type: 'Text', text: await texts.markdown(body) } };
  if (parts.length > QUIZ_LIMITS.options)
    throw new Unsupported(`It has more than ${QUIZ_LIMITS.options} gaps.`);
  if (parts.some(({ inside }) => CLOZE_GAP.test(inside))) return asCloze(around, parts, texts);
  if (parts.length > 1) return withGaps(around, parts, texts);
  if (body.indexOf('{') < part.start || body.indexOf('}') < part.end - 1)
    prose.note(
      'Braces without a backslash are read as text. Moodle would have taken them for those of the answers.',
    );

  const [answers, general] = readPart(part.inside, prose.note);
  const hasWordsAfter = body.slice(part.end).trim() !== '';
  if (hasWordsAfter && (answers.kind === 'short' || answers.kind === 'number'))
    return withGaps(around, parts, texts);
  const gap = hasWordsAfter ? '_____' : '';
  const text = await texts.markdown(around.join(gap));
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
      const answers = await texts.choices(written.answers);
      return typedChoices(texts.prose, text, answers, written.single);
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
