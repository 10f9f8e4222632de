import { checkbox, input, select } from '@inquirer/prompts';
import { splitContext } from '../../core/2-quiz/blanks/context.ts';
import type { Answer } from '../../core/2-quiz/questions/contract.ts';
import type { Option } from '../../core/2-quiz/questions/options.ts';
import type { FillInView } from '../../core/2-quiz/types/fill-in.ts';
import type { View } from '../../core/2-quiz/types/index.ts';
import type { MatchingView } from '../../core/2-quiz/types/matching.ts';
import type { MultipleChoiceView } from '../../core/2-quiz/types/multiple-choice.ts';
import type { OrderingView } from '../../core/2-quiz/types/ordering.ts';
import { harmless, styled } from '../terminal.ts';

/** No option's id is empty. */
const NOTHING = '';
const PAGE_SIZE = 12;

/** Asks one question, starting from the earlier answer. Undefined is no answer. */
export async function ask(view: View, earlier: Answer | undefined): Promise<Answer | undefined> {
  const text = typeof earlier === 'string' ? earlier : undefined;
  const list = Array.isArray(earlier) ? earlier : undefined;
  const entries = new Map<string, string>(
    typeof earlier === 'object' ? Object.entries(earlier) : [],
  );

  switch (view.type) {
    case 'SingleChoice':
      return (await choose('Choose one', view.choices, text)) || undefined;
    case 'MultipleChoice':
      return tick(view, list);
    case 'FillIn':
      return fillIn(view, entries);
    case 'Ordering':
      return order(view, list);
    case 'Matching':
      return match(view, entries);
    case 'OpenQuestion':
      if (view.placeholder) console.log(styled('dim', harmless(view.placeholder)));
      return (
        (await input({ message: 'Your answer', default: text, prefill: 'editable' })) || undefined
      );
  }
}

function nameOf({ text }: Option): string {
  return harmless(text.trim());
}

function choose(
  message: string,
  options: Option[],
  earlier?: string,
  maySkip = true,
): Promise<string> {
  const choices = options.map((option) => ({ name: nameOf(option), value: option.id }));
  if (maySkip) choices.push({ name: '(no answer)', value: NOTHING });
  return select({ message: harmless(message), choices, default: earlier, pageSize: PAGE_SIZE });
}

async function tick(view: MultipleChoiceView, earlier?: string[]): Promise<string[] | undefined> {
  const choices = view.choices.map((option) => ({
    name: nameOf(option),
    value: option.id,
    checked: earlier?.includes(option.id),
  }));
  const ticks = await checkbox({
    message: 'Choose all that apply',
    choices: [
      ...choices,
      { name: '(none of these)', value: NOTHING, checked: earlier?.length === 0 },
    ],
    pageSize: PAGE_SIZE,
    validate: (ticked) =>
      ticked.length === 1 ||
      ticked.every(({ value }) => value !== NOTHING) ||
      '"None of these" stands alone.',
  });
  return ticks.length === 0 ? undefined : ticks.filter((id) => id !== NOTHING);
}

async function fillIn(
  { context, blanks }: FillInView,
  earlier: Map<string, string>,
): Promise<Answer> {
  const names = blanks.map((blank) => blank.name);
  const parts = splitContext(context, names).map((part) =>
    'blank' in part ? styled('cyan', `[${harmless(part.blank)}]`) : harmless(part.text),
  );
  console.log(`${parts.join('').trim()}\n`);

  const typed = new Map<string, string>();
  for (const { name, options, maxlength } of blanks) {
    const answer = options
      ? choose(
          name,
          options.map((text) => ({ id: text, text })),
          earlier.get(name),
        )
      : input({
          message: harmless(name),
          default: earlier.get(name),
          prefill: 'editable',
          validate: (value) => value.length <= maxlength || `At most ${maxlength} characters.`,
        });
    typed.set(name, await answer);
  }
  return Object.fromEntries(typed);
}

async function order(
  { label, items }: OrderingView,
  earlier: string[] = [],
): Promise<Answer | undefined> {
  console.log(styled('dim', harmless(label)));
  const placed: string[] = [];
  for (let position = 0; position < items.length; position++) {
    const left = items.filter(({ id }) => !placed.includes(id));
    const id = await choose(`Position ${position + 1}`, left, earlier[position], position === 0);
    if (id === NOTHING) return undefined;
    placed.push(id);
  }
  return placed;
}

async function match(
  { labels, left, right }: MatchingView,
  earlier: Map<string, string>,
): Promise<Answer> {
  console.log(styled('dim', harmless(labels.join(' → '))));
  const pairs = new Map<string, string>();
  for (const option of left) {
    const id = await choose(`${nameOf(option)} →`, right, earlier.get(option.id));
    if (id !== NOTHING) pairs.set(option.id, id);
  }
  return Object.fromEntries(pairs);
}
