import type { Translation } from '../files/load.ts';
import { type Complaint, error, type Problem, quote, warning } from '../format/problem.ts';
import type { Question } from '../quizzes/quiz.ts';

/** Students are ranked together, so each language should ask the same questions for the same points. */
export function compareTranslations(translations: Translation[]): Problem[] {
  const [first, ...others] = translations;
  if (!first) return [];
  const language = quote(first.language ?? '');
  const theirs = new Map(first.quiz.questions.map((question) => [question.file, question]));
  const uneven = (message: string): Complaint => ({
    code: 'uneven_languages',
    message,
    remedy: 'List the same files, with the same scores and penalties, in every language.',
  });
  return others.flatMap(({ quiz, root, sources }) => {
    const findings = (['total', 'min_score'] as const)
      .filter((key) => quiz[key] !== first.quiz[key])
      .map((key) => error([key], uneven(`"${key}" is not what it is in ${language}.`)));
    // The totals are equal, so the points of a missing question show in another.
    for (const { question, path } of sources) {
      const difference = differenceOf(question, theirs.get(question.file));
      const message = `The question ${quote(question.file)} ${difference ?? ''} in ${language}.`;
      if (difference) findings.push(warning(path.slice(0, -1), uneven(message)));
    }
    return findings.map((finding) => root.place(finding));
  });
}

function differenceOf(ours: Question, theirs: Question | undefined): string | undefined {
  if (!theirs) return 'is not';
  if (ours.score !== theirs.score) return `is worth ${ours.score} here, and ${theirs.score}`;
  return ours.penalty === theirs.penalty ? undefined : 'has another penalty';
}
