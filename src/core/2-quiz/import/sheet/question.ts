import { USUAL_LENGTH } from '../../blanks/definition.ts';
import { QUIZ_LIMITS } from '../../format/limits.ts';
import { quote } from '../../format/problem.ts';
import type { Content, Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Prose } from '../text/prose.ts';
import type { Draft } from './draft.ts';
import { chooseReading, type Habit } from './key.ts';
import { marksOf, SHORT_DATE } from './marks.ts';

const FAILED_FORMULA = /^#(N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!)$/;
const ASKS_FOR_A_DATE = /\b(dates?|day|when|celebrated|observed|anniversary|birthday)\b/i;
const ESSAY = /essay|descriptive|subjective|long|open|paragraph/i;
const TICKS = /msq|checkbox|multi(ple)?[ _-]?(select|answer|response|correct)/i;
const CHOICE = /mcq|choice/i;

/** Such an option or explanation would be wrong after a shuffle. */
const CITES_OPTIONS = [
  /\b(above|below|(all|none|any|both|neither) of (these|them|the)|anterior(e?s)?|ci-dessus)\b|उपर्युक्त|उपरोक्त|इनमें/i,
  /\b([Oo]ption|[Cc]hoice|[Aa]nswer|[Bb]oth|[Oo]nly) \(?[A-Ea-e1-5]\b|\b[A-Ea-e1-5]\)?(,| and| or| y| &) \(?[B-Eb-e2-5]\b/,
];

export async function convertRow(draft: Draft, habit: Habit, prose: Prose): Promise<Converted> {
  const { cells, key, options } = draft;
  checkCells(draft);
  const text = await prose.plain(cells.question?.text ?? '');
  const isEssay = key === '' || ESSAY.test(cells.type?.text ?? '') || key.length > USUAL_LENGTH;

  let content: Content;
  let feedback = cells.explanation?.text ?? '';
  if (options.length > 0) content = await choiceOf(draft, { text, habit, prose });
  else if (!isEssay) content = typedOf(key, text, prose);
  else {
    content = { type: 'OpenQuestion', text };
    feedback = `${key}\n${feedback}`.trim();
    prose.note(
      key === ''
        ? 'It has no options and no key, so it is an essay that you mark.'
        : 'It is an essay that you mark. The review shows its key as a model answer.',
    );
  }
  const marks = marksOf({ marks: cells.marks, penalty: cells.penalty }, prose.note);
  if (content.type === 'OpenQuestion' && marks.penalty) {
    prose.note('An essay has no penalty.');
    delete marks.penalty;
  }
  return {
    content: feedback === '' ? content : { ...content, feedback: await prose.plain(feedback) },
    ...marks,
    subject: cells.subject?.text || undefined,
  };
}

function checkCells({ cells, key, options, isOverlong }: Draft): void {
  const [question, answers] = [cells.question?.text ?? '', [key, ...options]];
  if (question === '') throw new Unsupported('Its question is empty.');
  if (isOverlong)
    throw new Unsupported(
      'It has more cells than the header. Put quotation marks around a text that holds the separator.',
    );
  if (options.length === 0 && CHOICE.test(cells.type?.text ?? ''))
    throw new Unsupported('Its type is a choice, and it has no options.');
  const isAboutErrors = /excel|spreadsheet|error/i.test(question);
  const failed = [question, ...answers].find((text) => FAILED_FORMULA.test(text));
  if (failed && !isAboutErrors)
    throw new Unsupported(`A formula in it has no saved result, or has failed with ${failed}.`);
  const date = answers.find((text) => SHORT_DATE.test(text));
  if (date && !ASKS_FOR_A_DATE.test(question))
    throw new Unsupported(
      `${quote(date)} looks like a fraction or a range that the spreadsheet has made a date of. Type it again after an apostrophe, as in '1/3, or spell out the month.`,
    );
}

async function choiceOf(
  draft: Draft,
  { text, habit, prose }: { text: string; habit: Habit; prose: Prose },
): Promise<Content> {
  const count = draft.options.filter(Boolean).length;
  if (count < 2 || count > QUIZ_LIMITS.options)
    throw new Unsupported(`It needs from 2 to ${QUIZ_LIMITS.options} options, and has ${count}.`);
  const { places, isEither } = chooseReading(draft, habit, prose.note);
  const right = isEither ? { weight: '100%' } : { correct: true };
  const choices = [];
  for (const [place, option] of draft.options.entries())
    if (option)
      choices.push({ text: await prose.plain(option), ...(places.includes(place) && right) });
  const texts = [...draft.options, draft.cells.explanation?.text ?? ''];
  const keepsOrder = texts.some((each) => CITES_OPTIONS.some((pattern) => pattern.test(each)));
  const hasTicks = !isEither && (places.length > 1 || TICKS.test(draft.cells.type?.text ?? ''));
  const fields = { text, choices, ...(keepsOrder && { shuffle: false }) };
  return hasTicks ? { type: 'MultipleChoice', ...fields } : { type: 'SingleChoice', ...fields };
}

function typedOf(key: string, text: string, prose: Prose): Content {
  if (/^(true|false)$/i.test(key)) {
    const choices = ['True', 'False'].map((each) => ({
      text: each,
      ...(each.toLowerCase() === key.toLowerCase() && { correct: true }),
    }));
    return { type: 'SingleChoice', text, choices, shuffle: false };
  }
  if (/^\(?[a-e]\)?$/i.test(key))
    prose.note('It has no options, so students must type the letter that is its key.');
  if (/;| or /.test(key))
    prose.note('Students must type its whole key. Put a | between answers that are each right.');
  const parts = key.split(/[|\n]/).map((part) => part.trim());
  const keys = parts.includes('') ? [key] : parts;
  const isRange = keys.some((each) => /^-?[\d.]+ to -?[\d.]+$/.test(each));
  const compare = isRange
    ? 'number'
    : keys.some((each) => /^0\d+$/.test(each))
      ? 'text'
      : undefined;
  const ANSWER = { correct: keys.length > 1 ? keys : key, ...(compare && { compare }) } as const;
  return { type: 'FillIn', text, context: 'ANSWER', items: { ANSWER } };
}
