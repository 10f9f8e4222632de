import type { Translation } from '../files/load.ts';
import { pickTranslation } from '../format/languages.ts';
import { toPoints } from '../format/points.ts';
import { error, type Finding, type Problem, quote, warning } from '../format/problem.ts';
import type { Question } from '../quizzes/quiz.ts';
import { writtenRubric } from '../scoring/rubric.ts';

/** What a question's own file cannot show: its score is in `quiz.yml`, and its translations elsewhere. */
export function checkRubrics(translations: Translation[]): Problem[] {
  if (translations.length === 0) return [];
  const main = pickTranslation(translations, null);
  const theirs = new Map(main.quiz.questions.map((question) => [question.file, question]));
  return translations.flatMap(({ sources }) =>
    sources.flatMap(({ question, yaml }) =>
      [
        ...checkSum(question),
        ...compare(question, theirs.get(question.file) ?? question, main.language),
      ].map((finding) => yaml.place(finding)),
    ),
  );
}

/** A sum beyond the score is fine: the items may be alternatives. */
function checkSum(question: Question): Finding[] {
  const points = writtenRubric(question).map((item) => toPoints(item.points));
  const most = points.reduce((sum, each) => sum + Math.max(0, each), 0);
  const { score } = question;
  if (most > 0 && most < toPoints(score)) {
    const message = `The rubric gives at most ${most / 100} of the question's ${score} points.`;
    const remedy = "Raise its items' points, or lower the question's score.";
    return [warning(['rubric'], { code: 'rubric_falls_short', message, remedy })];
  }
  return points.flatMap((each, index) =>
    each > toPoints(score)
      ? warning(['rubric', index, 'points'], {
          code: 'rubric_item_too_large',
          message: `The item gives ${each / 100} points, but the question is worth ${score}.`,
          remedy: "Lower its points, or raise the question's score. No mark goes beyond that.",
        })
      : [],
  );
}

function compare(ours: Question, theirs: Question, language: string | null): Finding[] {
  const pointsOf = (question: Question): string =>
    writtenRubric(question)
      .map(({ points }) => points)
      .join(', ') || 'none';
  if (pointsOf(ours) === pointsOf(theirs)) return [];
  return [
    error(['rubric'], {
      code: 'uneven_rubric',
      message: `The rubric's points are ${pointsOf(ours)} here, and ${pointsOf(theirs)} in ${quote(language ?? '')}.`,
      remedy: 'List the same items, in the same order and with the same points, in every language.',
    }),
  ];
}
