import { quote } from '../../format/problem.ts';
import type { Credit } from '../../questions/order-credit.ts';
import type { Content } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Fields } from './fields.ts';

const RULES = new Map<string, { partial_answer?: true; credit?: Credit }>([
  ['ALL_OR_NOTHING', {}],
  ['ABS', { partial_answer: true }],
  ['ABSOLUTE', { partial_answer: true }],
  ['ABSOLUTE_POSITION', { partial_answer: true }],
  ['REL', { credit: 'next' }],
  ['RELATIVE', { credit: 'next' }],
  ['RELATIVE_NEXT_EXCLUDE_LAST', { credit: 'next' }],
  ['RELATIVE_NEXT_INCLUDE_LAST', { credit: 'next_or_end' }],
  ['RELATIVE_ONE_PREVIOUS_AND_NEXT', { credit: 'neighbours' }],
  ['RELATIVE_ALL_PREVIOUS_AND_NEXT', { credit: 'pairs' }],
  ['LONGEST_ORDERED_SUBSET', { credit: 'longest_ordered' }],
  ['LONGEST_CONTIGUOUS_SUBSET', { credit: 'longest_run' }],
  ['RELATIVE_TO_CORRECT', { credit: 'distance' }],
]);

export async function convertOrdering(fields: Fields): Promise<Content> {
  const grading = fields.setting('gradingtype') ?? 'RELATIVE';
  const rule = RULES.get(grading.toUpperCase());
  if (!rule) throw new Unsupported(`Its grading type ${quote(grading)} is unknown.`);

  const answers = (await fields.choices()).filter(({ text }) => text !== '');
  const hasPositions = new Set(answers.map(({ fraction }) => fraction)).size === answers.length;
  if (hasPositions) answers.sort((a, b) => a.fraction - b.fraction);
  if (answers.some(({ feedback }) => feedback))
    fields.prose.note('The feedback on its items is left out.');
  const shown = fields.number('selectcount', 0);
  if (
    !/^(ALL|EXACT)$/i.test(fields.setting('selecttype') ?? '') &&
    shown > 0 &&
    shown < answers.length
  )
    fields.prose.note('Each student orders all of its items, where Moodle draws some of them.');

  const items = answers.map(({ text }) => text);
  return { type: 'Ordering', text: await fields.statement(), label: '', items, ...rule };
}
