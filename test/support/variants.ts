import { loadQuiz } from '#quiz/files/load.ts';
import { formatPoints } from '#quiz/format/points.ts';
import { isError } from '#quiz/format/problem.ts';
import { lintQuiz } from '#quiz/lint/lint.ts';
import { gradePaper } from '#quiz/scoring/grade.ts';
import { paperOf } from '#quiz/variants/paper.ts';
import { buildVariant } from '#quiz/variants/variant.ts';
import { python } from './python.ts';
import { quizOf, type Written } from './quizzes.ts';

type Contents = Record<string, string | Buffer>;

export function asFiles(files: Contents) {
  return new Map(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)]));
}

export function load(files: Contents) {
  const { translations, problems } = loadQuiz(asFiles(files));
  if (problems.some(isError)) throw new Error(JSON.stringify(problems));
  return translations[0].quiz;
}

export async function lint(files: Contents, seeds = 50) {
  return (await python().withPair((runners) => lintQuiz(asFiles(files), { runners, seeds })))
    .problems;
}

/** `code file:line:column` for each problem. */
export async function lintBriefly(files: Contents, seeds?: number) {
  return (await lint(files, seeds)).map(
    (p) => `${p.severity} ${p.code} ${p.file}:${p.line}:${p.column}`,
  );
}

export function variantOf(quiz: ReturnType<typeof load>, seed: number) {
  return buildVariant(quiz, seed, python().runnerFor(quiz.fingerprint));
}

/** One question, worth 100 unless it says otherwise, as a student with this seed gets it. */
export async function ask(question: Written, { seed = 1, language = 'en' } = {}) {
  const score = question.score ?? 100;
  const filler = { type: 'OpenQuestion', score: 100 - score };
  const quiz = load(quizOf({ q: { ...question, score }, filler }));
  const [shown] = paperOf(quiz, await variantOf(quiz, seed), language);
  const grade = (answer) => gradePaper([shown], new Map([[1, shown.read(answer)]]))[0];
  return {
    ...shown,
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each test knows its type
    view: shown.view as any,
    grade,
    points: (answer) => formatPoints(grade(answer).points),
  };
}
