import { z } from 'zod';
import { commonFields, filledText, flag, listOf, mapping, text } from '../format/fields.ts';
import { type Finding, warning } from '../format/problem.ts';
import { idsOf, type InstanceOf, InvalidAnswer, readShape, scored } from '../questions/contract.ts';
import {
  identity,
  indexesOf,
  inOrder,
  numbered,
  type Option,
  OptionId,
  optionWith,
  readDistinct,
  textsOfIds,
} from '../questions/options.ts';
import { creditFor, CREDITS, ranksOf } from '../questions/order-credit.ts';
import type { QuestionType } from '../questions/question-type.ts';
import { rekeyLists } from '../questions/rekeying.ts';
import { isSameButForTypos } from '../questions/spelling.ts';
import { substitute, type Variables } from '../scripts/variables.ts';

export const Ordering = mapping({
  type: z.literal('Ordering'),
  ...commonFields,
  label: text,
  items: listOf(filledText),
  shuffle: flag.default(true),
  /** What earns a part of the score, in place of the right positions. */
  credit: z.enum(CREDITS, { error: `must be one of ${CREDITS.join(', ')}` }).optional(),
});
export type Ordering = z.infer<typeof Ordering>;

export interface OrderingView {
  type: 'Ordering';
  text: string;
  label: string;
  items: Option[];
}

const Order = z.array(OptionId);

export const ordering = {
  schema: Ordering,
  markedBy: 'key',
  instantiate,
  rekey: (seen, corrected) =>
    isSameButForTypos(seen.label, corrected.definition.label)
      ? rekeyLists([[seen.items, corrected.definition.items]], corrected)
      : 'other_problem',
  spellOut: ({ items }, answer) => textsOfIds(items, answer),
  sampleAnswer: ({ items }) => items.map(({ id }) => id),
  async ask({ label, items }, asker, earlier) {
    asker.note(label);
    const placed: string[] = [];
    for (const position of items.keys()) {
      const left = items.filter(({ id }) => !placed.includes(id));
      const id = await asker.chooseOne(
        `Position ${position + 1}`,
        left,
        idsOf(earlier)[position],
        position === 0,
      );
      if (id === '') return undefined;
      placed.push(id);
    }
    return placed;
  },
} satisfies QuestionType<Ordering, OrderingView>;

function instantiate(question: Ordering, variables: Variables): InstanceOf<Ordering, OrderingView> {
  const definition = {
    ...question,
    text: substitute(question.text, variables),
    label: substitute(question.label, variables),
    items: question.items.map((item) => substitute(item, variables)),
  };
  const solution = definition.items.map(identity);
  const canBeWrong = new Set(solution).size > 1;
  const countPlaced = (texts: string[]): number =>
    texts.filter((item, position) => identity(item) === solution[position]).length;

  return {
    definition,
    findings: definition.shuffle && canBeWrong ? [] : [shownSolved(definition)],
    arrange(shuffle) {
      let order = indexesOf(solution);
      if (!definition.shuffle || !canBeWrong) return [order];
      while (countPlaced(inOrder(solution, order)) === solution.length) order = shuffle(order);
      return [order];
    },
    show([order = []]) {
      const items = numbered(inOrder(definition.items, order));
      const positions = solution.map((_, index) => order.indexOf(index));

      function read(input: unknown, options?: { allowsGaps: boolean }): string[] {
        const ids = readShape(Order, input, 'a list of item ids');
        if (options?.allowsGaps) for (const id of ids.filter(Boolean)) optionWith(items, id);
        else readDistinct(items, ids);
        if (ids.length !== items.length) throw new InvalidAnswer('must list every item');
        return ids;
      }

      return {
        view: { type: 'Ordering', text: definition.text, label: definition.label, items },
        key: inOrder(items, positions).map((item) => item.id),
        read,
        judge(answer) {
          const ids = read(answer, { allowsGaps: true });
          if (ids.every((id) => id === '')) return { kind: 'unanswered' };
          const texts = ids.map((id) => id && optionWith(items, id).text);
          if (!definition.credit) return scored(definition, countPlaced(texts), items.length);
          const ranks = ranksOf(texts.map(identity), solution);
          const [earned, possible] = creditFor(definition.credit, ranks);
          return { kind: 'scored', earned, possible };
        },
      };
    },
  };
}

function shownSolved({ shuffle }: Ordering): Finding {
  return warning([shuffle ? 'items' : 'shuffle'], {
    code: 'shown_solved',
    message: 'This Ordering is not shuffled, so students see it already solved.',
    remedy: shuffle ? 'Give it at least two different items.' : 'Remove "shuffle: false".',
  });
}
