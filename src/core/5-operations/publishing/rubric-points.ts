import { conflict, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { changeYaml } from '#quiz/editing/change-yaml.ts';
import { locateQuestion, textAt } from '#quiz/editing/locate.ts';
import { isMapping } from '#quiz/files/validate.ts';
import type { Points } from '#quiz/format/points.ts';
import { quote } from '#quiz/format/problem.ts';
import { findQuestion } from '#quiz/quizzes/quiz.ts';
import { itemsOnOffer, writtenRubric } from '#quiz/scoring/rubric.ts';
import type { Actor } from '#tenancy/audit/audit.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import type { Version } from '#records/exams/versions.ts';
import { readRubrics } from '../grading/rubrics.ts';
import { reviseQuiz } from './revise.ts';

export interface NewPoints {
  questionId: number;
  /** By item id. */
  points: ReadonlyMap<string, Points>;
  /** The version whose rubric the author was looking at. */
  version?: number;
}

/** Writes them into the question's file in every language. The marks follow once that version is published. */
export async function changeRubricPoints(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  { id: examId, publishedVersion }: Exam,
  { questionId, points, version }: NewPoints,
): Promise<Version> {
  const items = itemsOnOffer((await readRubrics(parts.db, examId)).get(questionId));
  // Read after the rubric, so that a version that has come meanwhile is noticed.
  const exam = await getExam(parts.db, examId);
  const base = version ?? publishedVersion;
  if (base === null || base !== exam.publishedVersion)
    throw conflict(
      'other_version',
      `Version ${String(base)} is not the published one. Look at the rubric again.`,
    );
  const quiz = await getQuiz(parts.db, { versionId: versionToTake(exam), language: null });
  const question = findQuestion(quiz, questionId);
  if (!question || writtenRubric(question).length === 0)
    throw conflict('no_rubric', 'The published version has no rubric for this question.');

  for (const id of points.keys())
    if (!items.some((item) => String(item.id) === id))
      throw invalid('unknown_item', `The rubric has no item ${quote(id)}.`);
  const wanted = items.map((item) => points.get(String(item.id)) ?? item.points);
  if (wanted.every((each) => each <= 0))
    throw invalid('rubric_gives_nothing', 'At least one item must give points.');

  function rewrite(source: string): string {
    return changeYaml(source, ({ rubric }) => {
      for (const [place, each] of wanted.entries()) {
        const item: unknown = Array.isArray(rubric) && rubric[place];
        if (isMapping(item) && each !== items[place]?.points) item.points = each / 100;
      }
    });
  }
  return reviseQuiz(parts, actor, exam, {
    base,
    previewsRegrade: false,
    change: (files) =>
      new Map(
        locateQuestion(files, question.file).map(({ yaml }) => [
          yaml,
          Buffer.from(rewrite(textAt(files, yaml))),
        ]),
      ),
  });
}
