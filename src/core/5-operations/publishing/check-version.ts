import { z } from 'zod';
import { sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { pickTranslation } from '#quiz/format/languages.ts';
import { USUAL_TOTAL } from '#quiz/format/points.ts';
import { isError, type Problem } from '#quiz/format/problem.ts';
import { lintQuiz } from '#quiz/lint/lint.ts';
import type { Runners } from '#quiz/lint/question-lint.ts';
import { getExam } from '#records/exams/exam.ts';
import { readVersionFiles, storeVersionFiles } from '#records/exams/versions.ts';
import { queueRegrade } from '../regrades/requests.ts';
import { convertUpload, ImportWishes, isHeld } from './convert.ts';
import { isDraft, keepDraft } from './drafts.ts';
import { publishVersion } from './publish.ts';
import { hasBegun } from './settings.ts';
import { compareWorth, lastQuizSat } from './worth.ts';

export const CHECK_VERSION: JobKind = {
  name: 'check-version',
  field: 'versionId',
  queue: 'maintenance',
  key: 'check',
  owedSince: (moment) => sql`
    select id from exam_versions where state = 'checking' and created_at < ${moment} order by created_at`,
};

const CHECK_BUDGET_MS = 30_000;
const MOST_PROBLEMS = 500;

const Unchecked = z.object({
  id: z.int(),
  examId: z.int(),
  importWishes: ImportWishes,
  previewsFor: z.int().nullable(),
  mayBeDraft: z.boolean(),
});

/** Converts an upload if need be, lints it, and publishes, holds or rejects it. */
export async function checkVersion(
  parts: Uses<'db' | 'queues'>,
  versionId: number,
  runners: Runners,
): Promise<'published' | 'held' | 'rejected' | 'already checked'> {
  const { db } = parts;
  const unchecked = sql`
    select id, exam_id, import_wishes, previews_for, may_be_draft
    from exam_versions where id = ${versionId} and state = 'checking'`;
  const version = await db.first(Unchecked, unchecked);
  if (!version) return 'already checked';

  const uploaded = await readVersionFiles(db, versionId);
  const conversion = await convertUpload(uploaded, version.importWishes, runners[0]);
  const files = conversion ? conversion.files : uploaded;
  const { quizzes, problems } = files
    ? await lintQuiz(files, { runners, budgetMs: CHECK_BUDGET_MS })
    : { quizzes: [], problems: conversion?.problems ?? [] };
  const quiz = problems.some(isError) ? undefined : pickTranslation(quizzes, null);
  const warnings = quiz ? compareWorth(await lastQuizSat(db, version.examId), quiz) : [];
  const report = conversion?.report;
  const state = !quiz ? 'rejected' : isHeld(version.importWishes, report) ? 'held' : 'published';

  return db.transaction(async (tx) => {
    if (!(await tx.first(Unchecked, sql`${unchecked} for no key update`))) return 'already checked';
    if (conversion?.files) await storeVersionFiles(tx, versionId, conversion.files);
    await tx.run(sql`
      update exam_versions set problems = ${JSON.stringify(worstOf([...warnings, ...problems]))},
        import_report = ${report && JSON.stringify(report)}, title = ${quiz?.title},
        total = ${quiz?.total ?? USUAL_TOTAL}, min_score = ${quiz?.min_score},
        state = ${state === 'published' ? 'checking' : state},
        quizzes = ${state === 'held' ? JSON.stringify(quizzes) : null}
      where id = ${versionId}`);
    if (version.mayBeDraft && isDraft(quizzes, problems)) await keepDraft(tx, version, quizzes);
    if (state !== 'published') return state;
    await publishVersion(tx, version, quizzes);
    await previewRegrade(parts, tx, version);
    return state;
  });
}

/** Shows an edit's author who would gain and lose by it, if anyone has begun the exam. */
async function previewRegrade(
  parts: Uses<'queues'>,
  tx: Transaction,
  { id, examId, previewsFor }: z.infer<typeof Unchecked>,
): Promise<void> {
  if (previewsFor === null || !(await hasBegun(tx, examId))) return;
  const preview = await queueRegrade(
    parts,
    tx,
    { userId: previewsFor },
    await getExam(tx, examId),
    {
      dryRun: true,
      policy: 'current_correct_only',
      questions: new Map(),
      onlyIfHigher: false,
    },
  );
  await tx.run(sql`update exam_versions set preview_id = ${preview.id} where id = ${id}`);
}

function worstOf(problems: Problem[]): Problem[] {
  const warnings = problems.filter((problem) => !isError(problem));
  return [...problems.filter(isError), ...warnings].slice(0, MOST_PROBLEMS);
}
