import type { z } from 'zod';
import { assignments } from '#platform/db/columns.ts';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { moveDeadlines } from '#records/candidates/deadlines.ts';
import { Exam, type ExamChanges, getExam } from '#records/exams/exam.ts';
import { updateStandings } from '#records/results/standings.ts';
import { resendGrades } from '../lti/grades.ts';
import { SEND_HELD_GRADES } from '../lti/held-grades.ts';

const Before = Exam.pick({
  id: true,
  unlockAt: true,
  lockAt: true,
  scoringPolicy: true,
  scores: true,
  published: true,
  showAnswersAt: true,
  hideAnswersAt: true,
});

export function updateExam(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  exam: Exam,
  changes: ExamChanges,
): Promise<Exam> {
  return parts.db.transaction(async (tx) => {
    await applySettings(parts, tx, exam.id, changes);
    await audit(tx, actor, 'exam.updated', exam, withoutSecrets(changes));
    return getExam(tx, exam.id);
  });
}

export async function checkSettings(
  db: Queryable,
  before: z.infer<typeof Before>,
  changes: ExamChanges,
): Promise<void> {
  const { unlockAt = before.unlockAt, lockAt = before.lockAt } = changes;
  if (unlockAt && lockAt && lockAt <= unlockAt)
    throw invalid('bad_field', '"lock_at" must be later than "unlock_at".');
  const { showAnswersAt = before.showAnswersAt, hideAnswersAt = before.hideAnswersAt } = changes;
  if (showAnswersAt && hideAnswersAt && hideAnswersAt <= showAnswersAt)
    throw invalid(
      'bad_field',
      '"hide_correct_answers_at" must be later than "show_correct_answers_at".',
    );
  if (changes.published === false && before.published && (await hasBegun(db, before.id))) {
    const message =
      '"published" cannot become false once a student has begun. Set "lock_at" instead.';
    throw invalid('bad_field', message);
  }
}

/** Whether anyone has begun an attempt that is no preview. */
export async function hasBegun(db: Queryable, examId: number): Promise<boolean> {
  const begun = sql`
    select from attempts where exam_id = ${examId} and started_at is not null and origin <> 'preview' limit 1`;
  return (await db.run(begun)) > 0;
}

/** Changes as the audit log may show them. */
export function withoutSecrets(changes: ExamChanges): object {
  return {
    ...changes,
    accessCode: changes.accessCode && '(hidden)',
    sebBrowserExamKeys: changes.sebBrowserExamKeys?.map(() => '(hidden)'),
  };
}

/** Changes an exam's settings, and what follows from them for its attempts. */
export async function applySettings(
  parts: Uses<'queues'>,
  tx: Transaction,
  examId: number,
  changes: ExamChanges,
): Promise<void> {
  const columns = assignments({
    title: changes.title,
    time_limit: changes.timeLimit,
    unlock_at: changes.unlockAt,
    lock_at: changes.lockAt,
    allowed_attempts: changes.allowedAttempts,
    scoring_policy: changes.scoringPolicy,
    access_code: changes.accessCode,
    ip_filter: changes.ipFilter,
    enable_ranks: changes.enableRanks,
    pass_percentage: changes.passPercentage,
    review: changes.review,
    scores: changes.scores,
    require_seb: changes.requireSeb,
    seb_browser_exam_keys: changes.sebBrowserExamKeys,
    lti_access: changes.ltiAccess,
    published: changes.published,
    deleted: changes.deleted,
    due_at: changes.dueAt,
    show_answers_at: changes.showAnswersAt,
    hide_answers_at: changes.hideAnswersAt,
    released_at: changes.releasedAt,
  });
  const before = await tx.one(
    Before,
    sql`select id, unlock_at, lock_at, scoring_policy, scores, published, show_answers_at, hide_answers_at
        from exams where id = ${examId} for no key update`,
  );
  if (!columns) return;

  await checkSettings(tx, before, changes);
  await tx.run(sql`update exams set ${columns} where id = ${examId}`);

  if (changes.lockAt !== undefined) await moveDeadlines(tx, examId);
  if (changes.scores !== undefined && changes.scores !== before.scores) {
    // A release belongs to the rule that it was made under.
    await tx.run(sql`update exams set released_at = null where id = ${examId}`);
    if (changes.scores === 'immediately') parts.queues.wakeAfter(tx, SEND_HELD_GRADES, examId);
  }
  if (changes.scoringPolicy !== undefined && changes.scoringPolicy !== before.scoringPolicy) {
    const ids = await tx.ids(sql`
      select id from candidates where exam_id = ${examId} and not is_preview`);
    await updateStandings(tx, ids);
    await resendGrades(parts, tx, { examId });
  }
}
