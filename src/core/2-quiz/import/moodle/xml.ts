import { QUIZ_LIMITS } from '../../format/limits.ts';
import { quote } from '../../format/problem.ts';
import type { Bank, Content, Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { XmlElement } from '../xml.ts';
import { numberBlank, shortAnswerBlank } from './blanks.ts';
import { convertCalculated } from './calculated/index.ts';
import { type Filed, filedQuestions, subjectsOf } from './categories.ts';
import {
  convertAllOrNothing,
  convertMultichoice,
  convertMultipleResponse,
  convertTrueFalse,
} from './choices.ts';
import { convertEssay } from './essay.ts';
import { feedbackOf } from './feedback.ts';
import { Fields } from './fields.ts';
import { sourceOf } from './formats.ts';
import { convertCloze, convertMissingWords } from './gaps.ts';
import { convertOrdering } from './ordering.ts';
import { typedQuestion } from './questions.ts';
import { convertRandomMatching } from './random-matching.ts';
import { convertMatching, convertStatements } from './rows.ts';

const CONVERTERS = new Map<string, (fields: Fields) => Promise<Content>>([
  ['multichoice', convertMultichoice],
  ['multichoiceset', convertAllOrNothing],
  ['oumultiresponse', convertMultipleResponse],
  ['truefalse', convertTrueFalse],
  ['shortanswer', convertShortAnswer],
  ['numerical', convertNumerical],
  ['matching', convertMatching],
  ['match', convertMatching],
  ['ddmatch', convertMatching],
  ['kprime', convertStatements],
  ['mtf', convertStatements],
  ['gapselect', convertMissingWords],
  ['ddwtos', convertMissingWords],
  ['ordering', convertOrdering],
  ['essay', convertEssay],
  ['description', async (fields) => ({ type: 'Text', text: await fields.statement() })],
]);

/** Each `randomsamatch` converts its category's short answers again. */
const MOST_DRAWING = 100;

export async function readMoodleXml(root: XmlElement, bank: Bank): Promise<void> {
  const filed = filedQuestions(root);
  const subjectOf = subjectsOf(filed);
  const shortAnswers = filed.filter(({ question }) => question.attributes.type === 'shortanswer');
  let drawing = 0;
  for (const { question, path } of filed)
    await bank.add(sourceOf(question.child('name')), async (prose) => {
      const fields = new Fields(question, prose);
      if (question.attributes.type === 'randomsamatch' && ++drawing > MOST_DRAWING)
        throw new Unsupported(`A file may have ${MOST_DRAWING} questions of its type.`);
      const { content, ...converted } = await convert(fields, path, shortAnswers);
      const feedback = await feedbackOf(fields, content.feedback);
      if (fields.flag('hidden', false)) prose.note("It is hidden in Moodle's question bank.");
      if (/class="multilang"|\{mlang /.test(sourceOf(question.child('questiontext'))))
        prose.note('Its text has several languages, which are all shown.');
      return {
        ...converted,
        content: { ...content, feedback },
        score: converted.score ?? fields.number('defaultgrade', 1),
        subject: subjectOf(path),
      };
    });
}

function convert(fields: Fields, path: string[], shortAnswers: Filed[]): Promise<Converted> {
  const { question, prose } = fields;
  const { type = '' } = question.attributes;
  const converter = CONVERTERS.get(type);
  if (question.children('answer').length > QUIZ_LIMITS.options)
    throw new Unsupported(`It has more than ${QUIZ_LIMITS.options} answers.`);
  if (converter) return converter(fields).then((content) => ({ content }));
  if (/^(cloze|multianswer)$/.test(type)) return convertCloze(fields);
  if (/^calculated(simple|multi)?$/.test(type)) return convertCalculated(question, prose);
  if (type === 'randomsamatch') return convertRandomMatching(fields, path, shortAnswers);
  throw new Unsupported(reasonToSkip(type));
}

function reasonToSkip(type: string): string {
  if (type === '') return 'It has no type.';
  return type === 'ddimageortext' || type === 'ddmarker'
    ? `It is answered by dropping things on an image (${type}), which Gradeline cannot ask.`
    : `Gradeline has nothing like Moodle's question type ${quote(type)}.`;
}

async function convertShortAnswer(fields: Fields): Promise<Content> {
  const useCase = fields.flag('usecase', false);
  const blank = shortAnswerBlank(fields.prose, await fields.keys(), { useCase });
  return typedQuestion(await fields.statement(), blank);
}

async function convertNumerical(fields: Fields): Promise<Content> {
  const blank = numberBlank(fields.prose, await fields.keys(), fields.units());
  const instructions = await fields.markdown(fields.question.child('instructions'));
  return typedQuestion(
    [await fields.statement(), instructions].filter(Boolean).join('\n\n'),
    blank,
  );
}
