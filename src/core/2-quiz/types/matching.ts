import { z } from 'zod';
import { commonFields, filledText, flag, listOf, mapping, text } from '../format/fields.ts';
import { error, type Finding, warning } from '../format/problem.ts';
import { type InstanceOf, partsOf, readEntries, scored } from '../questions/contract.ts';
import {
  collisions,
  identity,
  indexesOf,
  inOrder,
  numbered,
  type Option,
  OptionId,
  optionWith,
} from '../questions/options.ts';
import type { QuestionType } from '../questions/question-type.ts';
import { rekeyLists } from '../questions/rekeying.ts';
import { substitute, type Variables } from '../scripts/variables.ts';

export const Matching = mapping({
  type: z.literal('Matching'),
  ...commonFields,
  labels: listOf(text).length(2, { error: 'must name the two columns' }),
  left: listOf(filledText),
  right: listOf(filledText),
  shuffle: flag.default(true),
  /** More right-hand items, which match nothing. */
  distractors: listOf(filledText).optional(),
});
export type Matching = z.infer<typeof Matching>;

export interface MatchingView {
  type: 'Matching';
  text: string;
  labels: string[];
  left: Option[];
  right: Option[];
}

export const matching = {
  schema: Matching,
  markedBy: 'key',
  instantiate,
  rekey: (seen, corrected) =>
    rekeyLists(
      [
        [seen.left, corrected.definition.left],
        [rightItemsOf(seen), rightItemsOf(corrected.definition)],
      ],
      corrected,
    ),
  spellOut: ({ left, right }, answer) =>
    Object.fromEntries(
      [...partsOf(answer)].map(([from, to]) => [
        optionWith(left, from).text,
        optionWith(right, to).text,
      ]),
    ),
  sampleAnswer: ({ left, right }) =>
    Object.fromEntries(left.map(({ id }, row) => [id, right[row]?.id ?? ''])),
  async ask({ labels, left, right }, asker, earlier) {
    asker.note(labels.join(' → '));
    const pairs = new Map<string, string>();
    for (const { id, text } of left) {
      const match = await asker.chooseOne(`${text.trim()} →`, right, partsOf(earlier).get(id));
      if (match !== '') pairs.set(id, match);
    }
    return Object.fromEntries(pairs);
  },
} satisfies QuestionType<Matching, MatchingView>;

function instantiate(question: Matching, variables: Variables): InstanceOf<Matching, MatchingView> {
  const fill = (value: string): string => substitute(value, variables);
  const definition = {
    ...question,
    text: fill(question.text),
    labels: question.labels.map(fill),
    left: question.left.map(fill),
    right: question.right.map(fill),
    distractors: question.distractors?.map(fill),
  };

  return {
    definition,
    findings: [...checkColumns(definition), ...checkDistractors(definition)],
    arrange(shuffle) {
      const layout = [definition.left, rightItemsOf(definition)].map(indexesOf);
      return definition.shuffle ? layout.map((order) => shuffle(order)) : layout;
    },
    show([leftOrder = [], rightOrder = []]) {
      const left = numbered(inOrder(definition.left, leftOrder));
      const right = numbered(inOrder(rightItemsOf(definition), rightOrder), left.length + 1);
      const partners = inOrder(
        right,
        leftOrder.map((index) => rightOrder.indexOf(index)),
      );
      const key = Object.fromEntries(left.map(({ id }, row) => [id, partners[row]?.id ?? '']));

      function read(input: unknown): Record<string, string> {
        const pairs = readEntries(OptionId, input, 'an object of left ids to right ids');
        return Object.fromEntries(
          pairs.map(([from, to]) => [optionWith(left, from).id, optionWith(right, to).id]),
        );
      }

      // Pairs are compared by their texts, which makes equal items interchangeable.
      const textsOf = (pairs: Record<string, string>): string[] =>
        Object.entries(pairs).map(
          ([from, to]) =>
            `${identity(optionWith(left, from).text)}\0${identity(optionWith(right, to).text)}`,
        );

      return {
        view: { type: 'Matching', text: definition.text, labels: definition.labels, left, right },
        key,
        read,
        judge(answer) {
          const given = textsOf(read(answer));
          if (given.length === 0) return { kind: 'unanswered' };
          return scored(definition, countShared(given, textsOf(key)), left.length);
        },
      };
    },
  };
}

export function rightItemsOf({ right, distractors = [] }: Matching): string[] {
  return [...right, ...distractors];
}

function checkDistractors({ right, distractors }: Matching): Finding[] {
  return distractors
    ? collisions(['distractors'], [...new Set(right.map(identity)), ...distractors])
    : [];
}

/** Each wanted pair can be earned once. */
function countShared(given: string[], wanted: string[]): number {
  const unclaimed = [...wanted];
  for (const pair of given) {
    const index = unclaimed.indexOf(pair);
    if (index !== -1) unclaimed.splice(index, 1);
  }
  return wanted.length - unclaimed.length;
}

function checkColumns({ left, right, shuffle }: Matching): Finding[] {
  if (left.length !== right.length) {
    return [
      error(['right'], {
        code: 'uneven_columns',
        message: `"left" has ${left.length} items, but "right" has ${right.length}.`,
        remedy:
          'Give each left item its match, in the same position. Put further items under "distractors".',
      }),
    ];
  }
  if (shuffle) return [];
  return [
    warning(['shuffle'], {
      code: 'shown_solved',
      message: 'This Matching is not shuffled, so each item stands beside its match.',
      remedy: 'Remove "shuffle: false".',
    }),
  ];
}
