import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { isError } from '../format/problem.ts';
import { seededShuffle, type Shuffle } from '../questions/shuffle.ts';
import type { Quiz } from '../quizzes/quiz.ts';
import type { RunScripts } from '../scripts/scripts.ts';
import { Variables } from '../scripts/variables.ts';
import { asks } from '../types/index.ts';
import { type Drawing, drawQuestions } from './draw.ts';

const VariantQuestion = z.object({
  id: z.int(),
  seed: z.int(),
  variables: Variables,
  layout: z.array(z.array(z.int())),
});
export type VariantQuestion = z.infer<typeof VariantQuestion>;

/** One student's questions, in the order shown. With its quiz, enough to show them again. */
export const Variant = z.array(VariantQuestion);
export type Variant = z.infer<typeof Variant>;

/** The quiz gives no sound variant for a seed. The message names the file and the cause. */
export class BrokenVariant extends Error {}

/** Below 2³¹, which every library that a script may hand its `seed` to accepts. */
export function randomSeed(): number {
  return randomInt(1, 2 ** 31);
}

export function shuffleFor(quiz: Quiz, seed: number): Shuffle {
  return seededShuffle(`${quiz.fingerprint}:${seed}`);
}

export async function buildVariant(
  quiz: Quiz,
  seed: number,
  runScripts: RunScripts,
): Promise<Variant> {
  const requests = quiz.questions.map((question) => ({ question, seed }));
  const drawings = await drawQuestions(requests, runScripts);

  const shuffle = shuffleFor(quiz, seed);
  const questions = drawings.map((drawing) => arrange(drawing, shuffle));
  if (!quiz.shuffle) return questions;
  // A passage keeps its place, and the questions that follow it stay below it.
  const runs: VariantQuestion[][] = [[]];
  for (const [index, drawn] of questions.entries()) {
    if (drawings[index] && asks(drawings[index].question.definition)) runs.at(-1)?.push(drawn);
    else runs.push([drawn], []);
  }
  return runs.flatMap((run) => shuffle(run));
}

function arrange({ question, kept }: Drawing, shuffle: Shuffle): VariantQuestion {
  if (!kept.ok) {
    const line = kept.line === null ? '' : `, line ${kept.line}`;
    throw new BrokenVariant(`${question.script?.file ?? question.file}${line}: ${kept.message}`);
  }
  const broken = kept.instance.findings.find(isError);
  if (broken) throw new BrokenVariant(`${question.file}.yml: ${broken.message}`);

  const { seed, variables, instance } = kept;
  return { id: question.id, seed, variables, layout: instance.arrange(shuffle) };
}
