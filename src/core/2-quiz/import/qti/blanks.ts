// Typed answers and dropdowns.

import type { z } from 'zod';
import { type BlankDefinition, USUAL_LENGTH } from '../../blanks/definition.ts';
import { isDecimal } from '../../blanks/numbers.ts';
import { endsOf } from '../../blanks/tolerances.ts';
import { QUIZ_LIMITS } from '../../format/limits.ts';
import { type Converted, gapNames } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { escapeHtml } from '../text/escape.ts';
import type { Prose } from '../text/prose.ts';
import { isShuffled } from './choices.ts';
import { isAllOrNothing, type Item, NO_KEY, type Response, rightLabels } from './item.ts';
import { containing, patternsOf } from './patterns.ts';
import type { Manner } from './settings.ts';
import type { Wording } from './wording.ts';

export type Blank = z.input<typeof BlankDefinition>;

export interface Key {
  answer: string;
  weight?: string;
  tolerance?: string;
  hint?: string;
}

/** New Quizzes' settings for a typed blank. */
type Comparison = Partial<
  Record<'scoring_algorithm' | 'levenshtein_distance' | 'ignore_case', string>
>;

export const TAG_OR_NAME = /<[^<>]*>|\[([^[\]]{1,200})\](\d?)/g;

/** In the shortest form that says the same. */
export function written(keys: Key[]): Blank['correct'] {
  const short = keys.map((key) => ((key.weight ?? key.tolerance ?? key.hint) ? key : key.answer));
  const [first, second] = short;
  if (first === undefined) throw new Unsupported(NO_KEY);
  return typeof first === 'string' && second === undefined ? first : short;
}

export function withOneBlank(text: string, blank: Blank): Converted {
  return { content: { type: 'FillIn', text, context: 'ANSWER', items: { ANSWER: blank } } };
}

export async function shortAnswer(item: Item, wording: Wording): Promise<Converted> {
  const tests = item.conditions.filter(({ isKey }) => isKey).flatMap((each) => each.tests);
  const keys: Key[] = [];
  for (const answer of new Set(tests.map(({ text }) => text.trim())))
    keys.push({ answer, hint: await wording.hint(wording.identsFor({ ident: answer })) });
  const comparison = {
    scoring_algorithm: tests.some(({ name }) => name === 'varsubstring')
      ? 'TextContainsAnswer'
      : item.fields.get('scoring_algorithm'),
    ignore_case: tests.some(({ attributes }) => attributes.case === 'Yes') ? 'false' : undefined,
  };
  const blank = typedBlank(keys, { ...comparison, ...tests[0]?.attributes }, wording.prose, item);
  return withOneBlank(await wording.markdown(item.html), blank);
}

/** `usualKind` is for Classic Quizzes, whose labels do not say what kind of blank they belong to. */
export function multipleBlanks(usualKind: 'openEntry' | 'dropdown') {
  return async (item: Item, wording: Wording, manner: Manner): Promise<Converted> => {
    const { html, names } = placeBlanks(item, wording);
    const kindOf = ({ labels }: Response): string => labels[0]?.attributes.answer_type ?? usualKind;
    const items: Record<string, Blank> = {};
    for (const [response, name] of names)
      items[name] = await (kindOf(response) === 'openEntry' ? openEntry : dropdown)(
        response,
        item,
        wording,
      );
    const menus = [...names.keys()].filter((response) => kindOf(response) !== 'openEntry');
    const keepsOrder = menus.some(
      (menu) => kindOf(menu) === 'dropdown' && !isShuffled(menu, manner),
    );
    return {
      content: {
        type: 'FillIn',
        text: '',
        context: await wording.markdown(html),
        items,
        partial_answer: (names.size > 1 && !isAllOrNothing(item)) || undefined,
        shuffle: keepsOrder ? false : undefined,
      },
    };
  };
}

function placeBlanks(
  item: Item,
  { prose }: Wording,
): { html: string; names: Map<Response, string> } {
  const byMark = new Map<string, Response>();
  for (const response of item.responses) {
    const mark = response.ident.replace(/^response_/, '');
    byMark.set(mark, response).set(escapeHtml(mark), response);
  }
  const nameOf = gapNames(item.html);
  const names = new Map<Response, string>();
  const html = item.html.replace(TAG_OR_NAME, (whole, mark?: string, digit?: string) => {
    const response = mark === undefined ? undefined : byMark.get(mark);
    if (!response) return whole;
    const name = names.get(response) ?? nameOf(names.size);
    names.set(response, name);
    return prose.verbatim(name) + (digit ? ` ${digit}` : '');
  });
  if (names.size === 0) throw new Unsupported('None of its blanks stands in its text.');
  if (names.size < item.responses.length)
    prose.note('A blank that is not in the text is left out, and the others share its points.');
  return { html, names };
}

/** Every label is right, though the key cites one. */
async function openEntry(response: Response, item: Item, wording: Wording): Promise<Blank> {
  const keys: Key[] = [];
  for (const label of response.labels)
    keys.push({
      answer: wording.prose.bare(label.html),
      hint: await wording.hint(wording.identsFor(label, response)),
    });
  return typedBlank(keys, response.labels[0]?.attributes ?? {}, wording.prose, item);
}

async function dropdown(response: Response, item: Item, wording: Wording): Promise<Blank> {
  const right = rightLabels(item, response);
  const options = new Set<string>();
  const keys: Key[] = [];
  for (const label of response.labels) {
    const answer = wording.option(label.html);
    if (answer === '') continue;
    options.add(answer);
    const hint = await wording.hint(wording.identsFor(label, response));
    if (right.includes(label)) keys.unshift({ answer, hint });
    else if (hint) keys.push({ answer, weight: '0%', hint });
  }
  if (keys.every(({ weight }) => weight)) throw new Unsupported(NO_KEY);
  return { correct: written(keys), options: [...options] };
}

export function typedBlank(given: Key[], comparison: Comparison, prose: Prose, item?: Item): Blank {
  const { scoring_algorithm: algorithm, levenshtein_distance: typos = '1' } = comparison;
  const spellingsOf = (answer: string): string[] => {
    if (algorithm === 'TextRegex') return patternsOf(answer, prose.note);
    return [algorithm === 'TextContainsAnswer' ? containing(answer) : answer];
  };
  const keys = given
    .filter(({ answer }) => answer !== '')
    .flatMap((key) => spellingsOf(key.answer).map((each) => ({ ...key, answer: each })));
  const isPattern = algorithm === 'TextRegex' || algorithm === 'TextContainsAnswer';
  // Canvas compares texts, so 2.50 is not 2.5.
  const looksNumeric = keys.some(({ answer }) => isDecimal(answer) || endsOf(answer));
  const heedsCase = comparison.ignore_case
    ? comparison.ignore_case === 'false'
    : algorithm === 'TextRegex' || item?.fields.get('case_sensitive') === 'true';
  const longest = Math.max(...keys.map(({ answer }) => answer.length));
  const allowsTypos = algorithm === 'TextCloseEnough' && Number(typos) !== 0;
  return {
    correct: written(keys),
    compare: isPattern ? 'pattern' : looksNumeric ? 'text' : undefined,
    tolerance: allowsTypos ? `${typos} ${typos === '1' ? 'typo' : 'typos'}` : undefined,
    ignorecase: heedsCase ? false : undefined,
    maxlength: isPattern || longest > USUAL_LENGTH ? QUIZ_LIMITS.blankLength : undefined,
  };
}
