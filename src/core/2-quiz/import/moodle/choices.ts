import type { Content } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Answer } from './answers.ts';
import { withOutcomes } from './feedback.ts';
import type { Fields } from './fields.ts';
import { sourceOf } from './formats.ts';
import { choiceQuestion, trueFalseQuestion } from './questions.ts';

const LABELS: Partial<Record<string, string[]>> = {
  abc: Array.from('abcdefghijklmnopqrstuvwxyz'),
  ABCD: Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ'),
};

/** As in "Both a and b", in any language. */
const CITES_LETTERS = /(?:^|\s)[a-e]\)?(?:,| \p{L}{1,3}| &) [b-f]\)?(?:$|[\s.])/iu;

export async function convertMultichoice(fields: Fields): Promise<Content> {
  const single = fields.flag('single', true);
  const answers = await withLoneTags(fields, await fields.choices());
  return choicesOf(fields, single ? await withOutcomes(fields, answers) : answers, single);
}

/** The plug-in "All or nothing multiple choice". */
export async function convertAllOrNothing(fields: Fields): Promise<Content> {
  const content = await choicesOf(fields, cancelling(await fields.choices()), false);
  return { ...content, partial_answer: undefined };
}

/** The plug-in "OU multiple response". */
export async function convertMultipleResponse(fields: Fields): Promise<Content> {
  const answers = cancelling(await fields.choices());
  const right = answers.filter(({ fraction }) => fraction > 0).length;
  if (right > 1 && right < answers.length)
    fields.prose.note(
      'Each wrong tick cancels a right one. In Moodle, only the ticks beyond the number of right choices do.',
    );
  return choicesOf(fields, answers, false);
}

export async function convertTrueFalse(fields: Fields): Promise<Content> {
  const [text, answers] = [await fields.statement(), await fields.choices()];
  const words = fields.question.children('answer').map((each) => sourceOf(each).toLowerCase());
  // Old exports have the words of the teacher's language, which are worth keeping.
  if (words.some((word) => word !== 'true' && word !== 'false'))
    return choiceQuestion(fields.prose, { text, answers, single: true, shuffle: false });
  const [yes, no] = ['true', 'false'].map((word) => answers[words.indexOf(word)]);
  const lead = (yes?.fraction ?? 0) - (no?.fraction ?? 0);
  if (!(Math.max(yes?.fraction ?? 0, no?.fraction ?? 0) > 0) || lead === 0)
    throw new Unsupported('It does not say whether True or False is right.');
  if (answers.some(({ fraction }) => fraction < 0))
    fields.prose.note('A negative grade is left out, as Moodle gives True or False only 1 or 0.');
  return trueFalseQuestion(text, lead > 0, [yes?.feedback, no?.feedback]);
}

async function choicesOf(fields: Fields, given: Answer[], single: boolean): Promise<Content> {
  const shuffle = fields.flag('shuffleanswers', false);
  const labels = LABELS[fields.setting('answernumbering') ?? 'abc'];
  const needsLabels = !shuffle && labels && given.some(({ text }) => CITES_LETTERS.test(text));
  const answers = needsLabels
    ? given
        .filter(({ text, fraction }) => text !== '' || fraction > 0)
        .map((each, index) => ({ ...each, text: `${labels[index] ?? index + 1}) ${each.text}` }))
    : given;
  return choiceQuestion(fields.prose, { text: await fields.statement(), answers, single, shuffle });
}

/** In a quiz on HTML, a choice such as `<head>` is meant to be read, and Moodle shows nothing. */
async function withLoneTags(fields: Fields, answers: Answer[]): Promise<Answer[]> {
  const tags = fields.question
    .children('answer')
    .map(sourceOf)
    .map((source, index) => (!answers[index]?.text && /^<[^<>]+>$/.test(source) ? source : ''));
  // An editor leaves a <br> in a field that is meant to be empty.
  const isMeant = (tag: string, index: number): boolean =>
    tag !== '' && (!/^<br\b/i.test(tag) || answers[index]?.fraction !== 0);
  if (!tags.some(isMeant)) return answers;
  fields.prose.note('A choice that is only an HTML tag is shown as text. Moodle shows nothing.');
  const shown: Answer[] = [];
  for (const [index, answer] of answers.entries())
    shown.push({ ...answer, text: answer.text || (await fields.prose.plain(tags[index] ?? '')) });
  return shown;
}

function cancelling(answers: Answer[]): Answer[] {
  const each = 1 / (answers.filter(({ fraction }) => fraction > 0).length || 1);
  return answers.map((answer) => ({ ...answer, fraction: answer.fraction > 0 ? each : -each }));
}
