// The types that ask the same of several rows.

import { QUIZ_LIMITS } from '../../format/limits.ts';
import { quote } from '../../format/problem.ts';
import { type Content, gapNames } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Prose } from '../text/prose.ts';
import type { XmlElement } from '../xml.ts';
import type { Answer } from './answers.ts';
import { optionsBlank } from './blanks.ts';
import { type Fields, fractionOf } from './fields.ts';
import { sourceOf } from './formats.ts';
import { optionOf } from './options.ts';
import { matchingQuestion, type Pair } from './questions.ts';

const FIXED_ROWS = 'Its rows keep their order, where Moodle shuffles them.';

interface Row {
  text: string;
  answers: Answer[];
}

export async function convertMatching(fields: Fields): Promise<Content> {
  const { prose, question } = fields;
  const rows = question.descendants('subquestion');
  if (rows.length > question.children('subquestion').length)
    prose.note('Moodle would not read its rows, which are wrapped in another element.');
  if (rows.some((row) => row.children('answer').length > 1)) return withOwnOptions(fields, rows);

  if (!fields.flag('shuffleanswers', true))
    prose.note('Its rows are shuffled, where Moodle shuffles only their matches.');
  const pairs: Pair[] = [];
  for (const row of rows)
    pairs.push({ left: await fields.markdown(row), right: await matchOf(fields, row) });
  return matchingQuestion(await fields.statement(), pairs);
}

/** A match is plain text, unless a plug-in or a generator has made it HTML. */
function matchOf(fields: Fields, row: XmlElement): Promise<string> {
  const answer = row.child('answer');
  const source = sourceOf(answer);
  const isHtml = answer?.attributes.format ?? /\w<\/\w+>|[.>]<\/p>|<img\s|&#?\w+;/.test(source);
  return isHtml ? fields.markdown(answer) : fields.prose.plain(source);
}

async function withOwnOptions(fields: Fields, elements: XmlElement[]): Promise<Content> {
  const rows: Row[] = [];
  for (const row of elements) {
    const answers = row.children('answer').map((answer) => ({
      text: optionOf(fields.prose, sourceOf(answer)),
      fraction: row.children('answer').length === 1 ? 1 : fractionOf(answer),
    }));
    rows.push({ text: await fields.markdown(row), answers });
  }
  fields.prose.note('Each row lists options of its own, and has become a menu of them.');
  return menusQuestion(fields.prose, await fields.statement(), rows, true);
}

/** The plug-ins Kprime and "Multiple true/false". */
export async function convertStatements(fields: Fields): Promise<Content> {
  const { prose, question } = fields;
  const method = fields.setting('scoringmethod') ?? question.attributes.type ?? '';
  if (!/^(kprime|mtf|subpoints|(kprime|mtf)onezero)$/.test(method))
    throw new Unsupported(`Its scoring method ${quote(method)} has no counterpart.`);
  if (method === 'kprime')
    prose.note('Only a wholly right answer scores, where Kprime gives half for one mistake.');
  if (fields.flag('shuffleanswers', false)) prose.note(FIXED_ROWS);

  const [statements, columns] = [question.children('row'), question.children('column')];
  if (Math.max(statements.length, columns.length) > QUIZ_LIMITS.options)
    throw new Unsupported(`It has more than ${QUIZ_LIMITS.options} rows or columns.`);
  const rightCells = new Set(
    question
      .children('weight')
      .filter((weight) => Number(sourceOf(weight.child('value'))) > 0)
      .map(({ attributes }) => `${attributes.rownumber} ${attributes.columnnumber}`),
  );
  const rows: Row[] = [];
  for (const row of statements) {
    const feedback = await fields.markdown(row.child('feedbacktext'));
    const answers = columns.map((column) => ({
      text: optionOf(prose, sourceOf(column.child('responsetext'))),
      fraction: Number(rightCells.has(`${row.attributes.number} ${column.attributes.number}`)),
      feedback,
    }));
    rows.push({ text: await fields.markdown(row.child('optiontext')), answers });
  }
  return menusQuestion(prose, await fields.statement(), rows, /^(mtf|subpoints)$/.test(method));
}

function menusQuestion(prose: Prose, text: string, rows: Row[], isPartial: boolean): Content {
  const nameOf = gapNames(rows.map((row) => row.text).join(''));
  const lines = rows.map(
    (row, index) => row.text + (row.text.includes('\n') ? '\n\n' : ' ') + nameOf(index),
  );
  return {
    type: 'FillIn',
    text,
    context: lines.join('\n\n'),
    partial_answer: isPartial || undefined,
    shuffle: false,
    items: Object.fromEntries(
      rows.map(({ answers }, index) => [nameOf(index), optionsBlank(prose, answers)]),
    ),
  };
}
