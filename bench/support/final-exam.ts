import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { quizFiles, SCRIPTED_BLANK, SCRIPTED_CHOICE, type Written } from './quiz.ts';

const WAYS = ['north', 'south', 'east', 'west'];

/** The river whose key a regrade corrects. All the others flow north. */
const DISPUTED = 'q4';

/** Its first four questions have scripts. The fifth takes `key` as its right choice. */
export function finalExam(key = 'north', count = 16): Record<string, string> {
  const river = (number: number, right: string): Written => ({
    type: 'SingleChoice',
    text: `Which way does river ${number} flow?`,
    choices: WAYS.map((text) => ({ text, correct: text === right })),
  });
  return quizFiles([
    ...[SCRIPTED_CHOICE, SCRIPTED_BLANK, SCRIPTED_CHOICE, SCRIPTED_BLANK],
    ...Array.from({ length: count - 4 }, (_, index) => river(index, index === 0 ? key : 'north')),
  ]);
}

/** As a student sees it. */
export const Question = z.object({
  id: z.string(),
  title: z.string(),
  score: z.number(),
  text: z.string(),
  context: z.string().optional(),
  choices: z.array(z.object({ id: z.string(), text: z.string() })).optional(),
});
export type Question = z.infer<typeof Question>;

/** Worked out from the question's own words. */
function rightAnswer({ title, text, context, choices }: Question, key: string): unknown {
  const [a = 0, b] = ((context ?? text).match(/\d+/g) ?? []).map(Number);
  if (!choices) return { PRODUCT: String(a * (b ?? 0)) };
  const way = title === DISPUTED ? key : 'north';
  const wanted = b === undefined ? way : String(a + b);
  return choices.find((choice) => choice.text === wanted)?.id;
}

export function rightAnswers(questions: Question[], key = 'north'): Record<string, unknown> {
  return Object.fromEntries(questions.map((question) => [question.id, rightAnswer(question, key)]));
}

/** An answer that may be right or wrong, by `chance`, from 0 to 1. */
export function guess(question: Question, chance: number): unknown {
  const { choices } = question;
  if (choices) return choices[Math.floor(chance * choices.length)]?.id;
  return chance < 0.5 ? rightAnswer(question, 'north') : { PRODUCT: '1' };
}

export function expectedScore(
  questions: Question[],
  answers: Record<string, unknown>,
  key = 'north',
): number {
  return questions
    .filter((question) => isDeepStrictEqual(answers[question.id], rightAnswer(question, key)))
    .reduce((sum, { score }) => sum + score, 0);
}
