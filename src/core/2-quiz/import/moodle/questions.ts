// Moodle's questions as ours, whichever format they came in. Every `text` is Markdown.

import type { Content } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Prose } from '../text/prose.ts';
import { type Answer, offered, ticksCancel, weightOf } from './answers.ts';
import type { Blank } from './blanks.ts';

export interface Choices {
  text: string;
  answers: Answer[];
  single: boolean;
  shuffle: boolean;
}

export function choiceQuestion(
  prose: Prose,
  { text, single, shuffle, ...given }: Choices,
): Content {
  const answers = offered(prose, given.answers, { ticks: !single });
  const needsNoWeights = single
    ? answers.filter(({ fraction }) => fraction === 1).length === 1
    : ticksCancel(answers);
  const choices = answers.map(({ text, fraction, feedback }) => {
    const isCorrect = needsNoWeights && (single ? fraction === 1 : fraction > 0);
    const isImplied = isCorrect || fraction === 0 || (needsNoWeights && !single);
    return {
      text,
      correct: isCorrect || undefined,
      weight: isImplied ? undefined : weightOf(fraction),
      hint: feedback || undefined,
    };
  });
  return {
    type: single ? 'SingleChoice' : 'MultipleChoice',
    text,
    partial_answer: (!single && needsNoWeights) || undefined,
    choices,
    shuffle: shuffle ? undefined : false,
  };
}

/** `hints` are for those who answer True, and for those who answer False. */
export function trueFalseQuestion(
  text: string,
  isTrue: boolean,
  hints: (string | undefined)[] = [],
): Content {
  const choices = ['True', 'False'].map((word, index) => ({
    text: word,
    correct: isTrue === (index === 0) || undefined,
    hint: hints[index] || undefined,
  }));
  return { type: 'SingleChoice', text, choices, shuffle: false };
}

/** A question with one blank below its text. */
export function typedQuestion(text: string, blank: Blank): Content {
  return { type: 'FillIn', text, context: 'ANSWER', items: { ANSWER: blank } };
}

/** A text with blanks in it, which earns their weighted mean. */
export function gapsQuestion(
  context: string,
  items: Record<string, Blank>,
  { shuffle = false } = {},
): Content {
  const blanks = Object.values(items);
  return {
    type: 'FillIn',
    text: '',
    context,
    partial_answer: blanks.length > 1 || blanks.some(({ ticks }) => ticks) || undefined,
    shuffle: !shuffle && blanks.some(({ options }) => options) ? false : undefined,
    items,
  };
}

/** With an empty `left`, the `right` is a distractor. */
export interface Pair {
  left: string;
  right: string;
}

export function matchingQuestion(text: string, pairs: Pair[]): Content {
  const rows = pairs.filter(({ left }) => left !== '');
  if (rows.length === 0) throw new Unsupported('It has nothing to match.');
  if (rows.some(({ right }) => right === '')) throw new Unsupported('A row has no match.');
  const right = rows.map((row) => row.right);
  const spare = new Set(pairs.map((pair) => pair.right));
  for (const used of ['', ...right]) spare.delete(used);
  return {
    type: 'Matching',
    text,
    partial_answer: true,
    labels: ['', ''],
    left: rows.map(({ left }) => left),
    right,
    distractors: spare.size > 0 ? [...spare] : undefined,
  };
}
