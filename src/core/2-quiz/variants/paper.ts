import { findQuestion, type Question, type Quiz } from '../quizzes/quiz.ts';
import { asks, instantiate, type Shown } from '../types/index.ts';
import type { Variant, VariantQuestion } from './variant.ts';

export interface PaperQuestion extends Shown {
  question: Question;
  /** From 1. A passage has none. */
  number: number | undefined;
  /** The worked solution, with this student's values. */
  feedback: string | undefined;
}

/** A variant made visible: one student's questions, in the order shown. */
export type Paper = PaperQuestion[];

export function paperOf(quiz: Quiz, variant: Variant, language: string): Paper {
  return withNumbers(
    variant.map((drawn) => {
      const question = findQuestion(quiz, drawn.id);
      if (!question) throw new RangeError(`The variant names a missing question, ${drawn.id}.`);
      return showQuestion(question, drawn, language);
    }),
  );
}

export function showQuestion(
  question: Question,
  { variables, layout }: VariantQuestion,
  language: string,
): Omit<PaperQuestion, 'number'> {
  const instance = instantiate(question.definition, variables, language);
  return { question, feedback: instance.definition.feedback, ...instance.show(layout) };
}

export function withNumbers(questions: Omit<PaperQuestion, 'number'>[]): Paper {
  let count = 0;
  return questions.map((shown) => ({ ...shown, number: asks(shown.view) ? ++count : undefined }));
}

/** What a question is worth, as far as its student may know. */
export function visibleScore({ definition, score }: Question): number | undefined {
  return asks(definition) && !definition.hide_score ? score : undefined;
}
