import { quote } from '../../format/problem.ts';
import type { Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { escapeHtml } from '../text/escape.ts';
import type { Prose } from '../text/prose.ts';
import { categorization, matching, ordering } from './arranging.ts';
import { multipleBlanks, shortAnswer } from './blanks.ts';
import { calculated } from './calculated.ts';
import { multipleAnswers, singleChoice } from './choices.ts';
import type { Held } from './course.ts';
import { type Item, readItem } from './item.ts';
import { amountOf } from './numbers.ts';
import { numerical } from './numerical.ts';
import type { Manner } from './settings.ts';
import { Wording } from './wording.ts';

type Convert = (item: Item, wording: Wording, manner: Manner) => Promise<Converted>;

const CONVERTERS = new Map<string, Convert>([
  ['multiple_choice', singleChoice],
  [
    'true_false',
    (item, wording, manner) => singleChoice(item, wording, { ...manner, shufflesAnswers: false }),
  ],
  ['multiple_answers', multipleAnswers],
  ['short_answer', shortAnswer],
  ['fill_in_multiple_blanks', multipleBlanks('openEntry')],
  ['multiple_dropdowns', multipleBlanks('dropdown')],
  ['matching', matching],
  ['categorization', categorization],
  ['ordering', ordering],
  ['numerical', numerical],
  ['calculated', calculated],
  ['essay', essay],
  ['file_upload', fileUpload],
  ['text_only', passage],
]);

/** A Common Cartridge's names for the types that it calls otherwise. */
const PROFILES = new Map([
  ['multiple_response', 'multiple_answers'],
  ['fib', 'short_answer'],
  ['pattern_match', 'short_answer'],
]);

export async function convertItem(held: Held, prose: Prose, manner: Manner): Promise<Converted> {
  const item = readItem(held.element);
  const { fields } = item;
  const type = typeOf(item, prose);
  if (type === 'hot_spot') throw new Unsupported('A click on an image cannot be asked for.');
  const isUnmarked = manner.isSurvey && /^(short_answer|numerical)$/.test(type);
  const convert = isUnmarked ? essay : CONVERTERS.get(type);
  if (!convert) throw new Unsupported(`Its type, ${quote(type)}, is not one that can be read.`);

  const points = fields.get('points_possible') || fields.get('cc_weighting') || '1';
  const score = amountOf(points);
  if (score === undefined) throw new Unsupported(`It cannot be worth ${quote(points)} points.`);
  if (!/^(none)?$/.test(fields.get('calculator_type') ?? ''))
    prose.note('Canvas offers a calculator beside it, and there is none here.');

  const wording = new Wording(item, prose, held.source.findImage);
  const converted = await convert(item, wording, manner);
  return {
    score,
    ...converted,
    content: { ...converted.content, feedback: await wording.feedback() },
  };
}

function typeOf(item: Item, prose: Prose): string {
  const named = item.fields.get('question_type')?.replace(/_question$/, '');
  if (named) return named;
  const profile = item.fields.get('cc_profile')?.split('.')[1];
  if (profile) return PROFILES.get(profile) ?? profile;
  prose.note("It names no type of Canvas's, so it is scored as Canvas scores one of its shape.");
  return shapeOf(item);
}

function shapeOf({ responses: [response, another], conditions }: Item): string {
  if (!response) return 'text_only';
  if (another) throw new Unsupported("It has several parts, and names no type of Canvas's.");
  const { element } = response;
  if (element.name === 'response_xy' || element.child('render_hotspot')) return 'hot_spot';
  if (element.name === 'response_lid') {
    const { rcardinality } = element.attributes;
    if (rcardinality === 'Ordered') return 'ordering';
    return rcardinality === 'Multiple' ? 'multiple_answers' : 'multiple_choice';
  }
  if (!conditions.some(({ isKey, tests }) => isKey && tests.length > 0)) return 'essay';
  const kind = element.child('render_fib')?.attributes.fibtype ?? 'String';
  return element.name === 'response_num' || kind !== 'String' ? 'numerical' : 'short_answer';
}

async function essay(item: Item, wording: Wording): Promise<Converted> {
  const gradingNotes = item.fields.get('grading_notes');
  if (gradingNotes)
    wording.prose.note(`Its notes for the marker say: ${wording.prose.bare(gradingNotes)}`);
  if (item.responses[0]?.element.attributes.word_limit_enabled === 'Yes')
    wording.prose.note('Its limit on the number of words is not enforced.');
  return { content: { type: 'OpenQuestion', text: await wording.markdown(item.html) } };
}

function fileUpload(item: Item, wording: Wording): Promise<Converted> {
  wording.prose.note('Students cannot upload a file, so they type their answer or a link to it.');
  return essay(item, wording);
}

/** A stimulus of New Quizzes also shows its title and instructions. */
async function passage({ element, fields, html }: Item, wording: Wording): Promise<Converted> {
  const { title, instructions } = element.attributes;
  const isStimulus =
    instructions !== undefined || element.child('presentation', 'material')?.attributes.orientation;
  const paragraph = (text = ''): string => `<p>${escapeHtml(text)}</p>`;
  const whole = isStimulus
    ? `<h3>${escapeHtml(title ?? '')}</h3>${paragraph(instructions)}<div>${html}</div>`
    : html;
  const source = fields.get('source_url');
  if (source) wording.prose.note(`Its source is ${quote(source)}.`);
  return { content: { type: 'Text', text: await wording.markdown(whole) } };
}
