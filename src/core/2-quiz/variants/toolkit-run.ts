import { z } from 'zod';
import type { Layout } from '../questions/contract.ts';
import { indexesOf, inOrder } from '../questions/options.ts';
import { seededShuffle } from '../questions/shuffle.ts';
import { quizFields, Section } from '../quizzes/outline.ts';
import { Question, type Quiz } from '../quizzes/quiz.ts';
import { Definition, type Instance, instantiate } from '../types/index.ts';
import { rightItemsOf } from '../types/matching.ts';
import { type Paper, withNumbers } from './paper.ts';
import type { Variant } from './variant.ts';

// A variant in the shape that the Jutge toolkit's `quiz run` prints, and its `quiz play` reads.

const ShownOrder = z.object({
  items_rand: z.array(z.string()).optional(),
  left_rand: z.array(z.string()).optional(),
  right_rand: z.array(z.string()).optional(),
});
type ShownOrder = z.infer<typeof ShownOrder>;

export const ToolkitRun = z.object({
  title: z.string().default(''),
  statement: z.string().default(''),
  min_score: quizFields.min_score,
  sections: z.array(Section).optional(),
  questions: z.array(
    Question.pick({ title: true, file: true, score: true, penalty: true, section: true }).extend({
      question: z.intersection(Definition, ShownOrder),
    }),
  ),
});
export type ToolkitRun = z.infer<typeof ToolkitRun>;

type PrintedRun = ToolkitRun & { shuffle: boolean; seed: number; 'time-generation': string };

export function toolkitRunOf(quiz: Quiz, seed: number, variant: Variant): PrintedRun {
  const questions = variant.flatMap(({ id, variables, layout }) =>
    quiz.questions
      .filter((question) => question.id === id)
      .map(({ title, file, score, penalty, section, definition }) => ({
        title,
        file,
        score,
        penalty,
        section,
        points: 0,
        question: arranged(instantiate(definition, variables).definition, layout),
        answer: {},
      })),
  );
  const { title, statement, shuffle, min_score, sections } = quiz;
  return {
    title,
    statement,
    shuffle,
    ...(min_score !== undefined && { min_score }),
    ...(sections.length > 0 && { sections }),
    seed,
    'time-generation': new Date().toISOString(),
    questions,
  };
}

/** The questions of a printed run, in the order that it gives. */
export function paperOfRun(run: ToolkitRun, language: string): Paper {
  return withNumbers(
    run.questions.map(({ question: printed, ...entry }, index) => {
      const instance = instantiate(printed, {}, language);
      const question = { ...entry, id: index + 1, definition: printed, script: null };
      return {
        question,
        feedback: printed.feedback,
        ...instance.show(layoutOf(printed, instance)),
      };
    }),
  );
}

function arranged(definition: Definition, [first, second]: Layout): Definition & ShownOrder {
  switch (definition.type) {
    case 'SingleChoice':
    case 'MultipleChoice':
      return { ...definition, choices: inOrder(definition.choices, first) };
    case 'Ordering':
      return { ...definition, items_rand: inOrder(definition.items, first) };
    case 'Matching':
      return {
        ...definition,
        left_rand: inOrder(definition.left, first),
        right_rand: inOrder(rightItemsOf(definition), second),
      };
    default:
      return definition;
  }
}

function layoutOf(printed: Definition & ShownOrder, instance: Instance): Layout {
  switch (printed.type) {
    case 'SingleChoice':
    case 'MultipleChoice':
      return [indexesOf(printed.choices)];
    case 'Ordering':
      return [orderOf(printed.items, printed.items_rand)];
    case 'Matching':
      return [
        orderOf(printed.left, printed.left_rand),
        orderOf(rightItemsOf(printed), printed.right_rand),
      ];
    // The shape has no place for the order of a dropdown.
    default:
      return instance.arrange(seededShuffle(JSON.stringify(printed)));
  }
}

/** The indexes of the items, sorted as their texts are in `shown`. */
function orderOf(items: string[], shown: string[] = items): number[] {
  const left = indexesOf(items);
  const order = shown.flatMap((text) => {
    const place = left.findIndex((index) => items[index] === text);
    return place === -1 ? [] : left.splice(place, 1);
  });
  return [...order, ...left];
}
