import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { isError } from '../format/problem.ts';
import { seededShuffle, type Shuffle } from '../questions/shuffle.ts';
import { pickQuestions, type Question, type Quiz } from '../quizzes/quiz.ts';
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

/** The questions that a seed draws from the quiz's pools, among all its others. */
export function questionsFor(quiz: Quiz, seed: number): Question[] {
  return pickQuestions(quiz, seededShuffle(`${quiz.fingerprint}:${seed}:pools`));
}

export async function buildVariant(
  quiz: Quiz,
  seed: number,
  runScripts: RunScripts,
): Promise<Variant> {
  const requests = questionsFor(quiz, seed).map((question) => ({ question, seed }));
  const drawings = await drawQuestions(requests, runScripts);
  const shuffle = shuffleFor(quiz, seed);
  // A passage keeps its place, so a run of questions ends at one, as it does with its section.
  const runs: { first: Question; questions: VariantQuestion[] }[] = [];
  for (const drawing of drawings) {
    const { question } = drawing;
    const run = runs.at(-1);
    const goesOn =
      run &&
      run.first.section === question.section &&
      asks(run.first.definition) &&
      asks(question.definition);
    if (goesOn) run.questions.push(arrange(drawing, shuffle));
    else runs.push({ first: question, questions: [arrange(drawing, shuffle)] });
  }
  return runs.flatMap(({ first, questions }) =>
    (quiz.sections[first.section ?? -1]?.shuffle ?? quiz.shuffle) ? shuffle(questions) : questions,
  );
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
