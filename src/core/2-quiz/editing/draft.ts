import { z } from 'zod';
import { isError, type Problem } from '../format/problem.ts';
import { lintQuiz } from '../lint/lint.ts';
import type { Runners } from '../lint/question-lint.ts';
import type { Quiz } from '../quizzes/quiz.ts';

/** One question, as its author is typing it. */
export const Draft = z.object({
  yaml: z.string(),
  script: z.string(),
  score: z.string(),
  language: z.string().nullable(),
  /** The names of the images that it may show. */
  images: z.array(z.string()),
});
export type Draft = z.infer<typeof Draft>;

/** Quick enough to follow typing. Saving checks all seeds. */
const BRIEFLY = { seeds: 50, budgetMs: 1000 };

/** Lints it as a quiz of its own, whose files are `question.yml`, `question.py` and `quiz.yml`. */
export async function lintDraft(
  { yaml, script, score, language, images }: Draft,
  runners: Runners,
): Promise<{ quiz: Quiz | undefined; problems: Problem[] }> {
  const folder = language === null ? '' : `${language}/`;
  const texts = {
    ...Object.fromEntries(images.map((name) => [name, ''])),
    'quiz.yml': JSON.stringify({ questions: [{ file: 'question', score: score || undefined }] }),
    'question.yml': yaml,
    ...(script.trim() !== '' && { 'question.py': script }),
  };
  const files = new Map(
    Object.entries(texts).map(([path, text]) => [folder + path, Buffer.from(text)]),
  );
  const report = await lintQuiz(files, { runners, ...BRIEFLY });
  const problems = report.problems
    .filter(({ code }) => code !== 'bad_total')
    .map((problem) => ({ ...problem, file: problem.file.slice(folder.length) }));
  return { quiz: problems.some(isError) ? undefined : report.quizzes[0], problems };
}
