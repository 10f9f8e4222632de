import type { Translation } from '../files/load.ts';
import { type Problem, quote, warning } from '../format/problem.ts';

/** Students are ranked together, so each language should ask the same questions for the same points. */
export function compareTranslations(translations: Translation[]): Problem[] {
  const [first, ...others] = translations;
  if (!first) return [];
  const scores = new Map(first.quiz.questions.map(({ file, score }) => [file, score]));

  // Each language's scores add up to 100, so the points of a missing question show in another.
  return others.flatMap(({ quiz, root }) =>
    quiz.questions.flatMap(({ file, score }, index) => {
      const theirs = scores.get(file);
      if (theirs === score) return [];
      const difference = theirs === undefined ? 'is not' : `is worth ${score} here, and ${theirs}`;
      return root.place(
        warning(['questions', index], {
          code: 'uneven_languages',
          message: `The question ${quote(file)} ${difference} in ${quote(first.language ?? '')}.`,
          remedy: 'List the same files, with the same scores, in every language.',
        }),
      );
    }),
  );
}
