// How the demo's made-up students answer.

import type { Answer } from '#quiz/questions/contract.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { PaperQuestion } from '#quiz/variants/paper.ts';

/** `skill` is the chance of knowing an answer. */
export type Habit = (shown: PaperQuestion, skill: number) => Answer | null;

function anyOf<Item>(items: Item[]): Item | undefined {
  return items[Math.floor(Math.random() * items.length)];
}

export const followTheKey: Habit = ({ view, key }, skill) => {
  const knowsIt = Math.random() < skill;
  const sample = typeOf(view).sampleAnswer(view);
  // Those who do not know leave an essay empty.
  if (key === null) return knowsIt ? sample : null;
  return knowsIt ? key : sample;
};

const PROOFS = [
  'Write them as 2a + 1 and 2b + 1. Their sum is 2(a + b + 1), which is even.',
  '(2k + 1) + (2k + 1) = 4k + 2 = 2(2k + 1), so it is even.',
  '3 + 5 = 8 and 7 + 9 = 16, so it always works.',
];

/** The students of examples/flawed-quiz know better than its keys. */
export const answerFlawedQuiz: Habit = (shown, skill) => {
  const { question, view, key } = shown;
  const knowsIt = Math.random() < skill;
  switch (question.file) {
    case 'prime': {
      const wanted = skill > 0.55 ? '59' : anyOf(['51', '57', '91']);
      return 'choices' in view
        ? (view.choices.find(({ text }) => text === wanted)?.id ?? null)
        : null;
    }
    case 'shape':
      return { SHAPE: anyOf(knowsIt ? ['rhombus', 'Rhombus', 'rhomb'] : ['square', 'kite']) ?? '' };
    case 'square': {
      const square = Number(Object.values(key ?? {})[0]);
      const isRight = square > 100 ? Math.random() < skill / 12 : Math.random() < 0.3 + skill;
      return { SQUARE: String(isRight ? square : anyOf([10 * square, square + 2, square - 10])) };
    }
    case 'proof':
      return Math.random() < 0.2 ? (anyOf(PROOFS) ?? null) : null;
    default:
      return followTheKey(shown, skill);
  }
};
