import { identity } from '../../questions/options.ts';
import { type Converted, percent } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import {
  isAllOrNothing,
  type Item,
  type Label,
  NO_KEY,
  onlyResponse,
  type Response,
  rightLabels,
} from './item.ts';
import { amountOf } from './numbers.ts';
import type { Manner } from './settings.ts';
import type { Wording } from './wording.ts';

interface Choice {
  text: string;
  share: number;
  label: Label;
}

export async function singleChoice(
  item: Item,
  wording: Wording,
  manner: Manner,
): Promise<Converted> {
  const response = onlyResponse(item);
  const { shareOf, score } = manner.isSurvey ? { shareOf: () => 1 } : sharesOf(item, response);
  const kept = await choicesOf(response, shareOf, wording);
  const rightCount = kept.filter(({ share }) => share === 1).length;
  if (rightCount === 0) throw new Unsupported(NO_KEY);
  const shuffles = isShuffled(response, manner);
  const choices = [];
  for (const { text, share, label } of kept) {
    const isTheOne = share === 1 && rightCount === 1;
    choices.push({
      text,
      correct: isTheOne || undefined,
      weight: share === 0 || isTheOne ? undefined : percent(share),
      hint: await wording.hint(wording.identsFor(label, response), share === 1),
      fixed: (shuffles && isLocked(label)) || undefined,
    });
  }
  const text = await statementOf(item, response, wording);
  return {
    content: { type: 'SingleChoice', text, choices, shuffle: shuffles && undefined },
    ...(score !== undefined && { score }),
  };
}

/** A key is worth 100, or 1 in a script's file. New Quizzes may give each choice points of its own. */
function sharesOf(
  item: Item,
  response: Response,
): { shareOf: (label: Label) => number; score?: number } {
  const pointsOf = ({ ident }: Label): number =>
    item.conditions.find(
      ({ tests, points }) => points !== 0 && tests.some(({ text }) => text.trim() === ident),
    )?.points ?? 0;
  const top = Math.max(...response.labels.map(pointsOf));
  const right = rightLabels(item, response);
  if (top <= 0) return { shareOf: (label) => Number(right.includes(label)) };
  const isInPoints =
    top < (amountOf(item.fields.get('points_possible')) ?? 0) &&
    item.element
      .descendants('respcondition')
      .some(({ attributes }) => attributes.correctanswer === 'Yes');
  return {
    shareOf: (label) => Math.max(-1, pointsOf(label) / top),
    // No answer could earn more, and a question's best answer must earn all of it.
    score: isInPoints ? top : undefined,
  };
}

export async function multipleAnswers(
  item: Item,
  wording: Wording,
  manner: Manner,
): Promise<Converted> {
  const response = onlyResponse(item);
  const right = rightLabels(item, response);
  if (right.length === 0 && !item.conditions.some(({ isKey }) => isKey))
    throw new Unsupported(NO_KEY);
  if (right.length === 0)
    wording.prose.note('No choice is right, so only "None of these" earns the points.');
  const shuffles = isShuffled(response, manner);
  const choices = [];
  for (const { text, share, label } of await choicesOf(
    response,
    (each) => Number(right.includes(each)),
    wording,
  ))
    choices.push({
      text,
      correct: share === 1 || undefined,
      hint: await wording.hint(wording.identsFor(label, response)),
      fixed: (shuffles && isLocked(label)) || undefined,
    });
  return {
    content: {
      type: 'MultipleChoice',
      text: await statementOf(item, response, wording),
      choices,
      partial_answer: !isAllOrNothing(item) || undefined,
      shuffle: shuffles && undefined,
    },
  };
}

/** Canvas keeps the boxes that an author left empty, and lets two choices be equal. */
async function choicesOf(
  { labels }: Response,
  shareOf: (label: Label) => number,
  wording: Wording,
): Promise<Choice[]> {
  const choices = new Map<string, Choice>();
  for (const label of labels) {
    const choice = { text: await wording.markdown(label.html), share: shareOf(label), label };
    const twin = choices.get(identity(choice.text));
    if (
      choice.text === '' &&
      choice.share === 1 &&
      labels.every((other) => other === label || shareOf(other) < 1)
    )
      throw new Unsupported('Its right choice is empty.');
    if (choice.text === '') wording.prose.note('An empty choice is left out.');
    else if (!twin || choice.share > twin.share) choices.set(identity(choice.text), choice);
    if (twin)
      wording.prose.note('Equal choices have become one, which earns what the best of them did.');
  }
  return [...choices.values()];
}

function statementOf(item: Item, response: Response, wording: Wording): Promise<string> {
  return wording.markdown(response.html ? `${item.html}<div>${response.html}</div>` : item.html);
}

export function isShuffled({ element }: Response, { shufflesAnswers }: Manner): boolean {
  return shufflesAnswers || element.child('render_choice')?.attributes.shuffle === 'Yes';
}

function isLocked({ attributes }: Label): boolean {
  return attributes.rshuffle === 'No' || attributes.lock === 'Yes';
}
