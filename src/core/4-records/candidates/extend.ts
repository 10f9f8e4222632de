import { sql, type Transaction } from '#platform/db/database.ts';
import { invalid, notFound } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { CLOCK } from '../exams/clock.ts';
import { type Exam, listExams, lockExam } from '../exams/exam.ts';
import { hasLocked } from '../exams/gates.ts';
import { Candidate, lockCandidate } from './candidate.ts';
import { moveDeadlines } from './deadlines.ts';

/** What is left out stays as it is. Times are in minutes. */
export interface Extension {
  userId: number;
  extraAttempts?: number;
  /** Moves the student's closing time, and lengthens the attempts that begin afterwards. */
  extraTime?: number;
  manuallyUnlocked?: boolean;
  /** These two move the end of a running, timed attempt. The first wins. */
  extendFromNow?: number;
  extendFromEndAt?: number;
}

/** Students times exams. No attempt at any of those exams begins until all are stored. */
const MOST_GRANTS = 2000;

/** Grants all of the extensions or none. */
export function grantExtensions(
  { db }: Uses<'db'>,
  actor: Actor,
  exam: Exam,
  extensions: Extension[],
): Promise<Candidate[]> {
  return db.transaction((tx) => grant(tx, actor, [exam], extensions));
}

/** Grants them in every exam that the course has now, or in none. */
export function grantCourseExtensions(
  { db }: Uses<'db'>,
  actor: Actor,
  { id: courseId, instituteId }: Course,
  extensions: Extension[],
): Promise<Candidate[]> {
  return db.transaction(async (tx) => {
    const { count, items: exams } = await listExams(
      tx,
      { reach: { kind: 'institute', instituteId }, courseId, isDeleted: false },
      { page: 1, perPage: MOST_GRANTS },
    );
    if (count * extensions.length > MOST_GRANTS) {
      const most = Math.floor(MOST_GRANTS / count);
      const message = `With ${count} quizzes, "quiz_extensions" must have at most ${most} entries.`;
      throw invalid('bad_field', message);
    }
    return grant(tx, actor, exams, extensions);
  });
}

async function grant(
  tx: Transaction,
  actor: Actor,
  exams: Exam[],
  extensions: Extension[],
): Promise<Candidate[]> {
  // Two such requests would lock the same students in different orders, so they take turns.
  for (const { id } of exams) await lockExam(tx, id);
  const grants = exams.flatMap((exam) => extensions.map((extension) => ({ exam, extension })));
  for (const { exam, extension } of grants) {
    await requireStudent(tx, exam, extension.userId);
    await moveEnd(tx, actor, exam, extension);
    // Grading locks an attempt before its candidate, and so must this.
    await tx.run(sql`
      select from attempts where exam_id = ${exam.id} and user_id = ${extension.userId}
        and state = 'running' for no key update`);
  }
  const candidates: Candidate[] = [];
  for (const { exam, extension } of grants) {
    candidates.push(await store(tx, exam, extension));
    await audit(tx, actor, 'exam.extended', exam, extension);
  }
  return candidates;
}

/** One who has left the course counts while an unlock or an extension of theirs may need ending. */
async function requireStudent(tx: Transaction, exam: Exam, userId: number): Promise<void> {
  const grounds = await tx.run(sql`
    select from enrollments e join roles r on r.id = e.role_id
    where e.course_id = ${exam.courseId} and e.user_id = ${userId} and r.base_type = 'StudentEnrollment'
    union all
    select from candidates c
    where exam_id = ${exam.id} and user_id = ${userId} and not is_preview and (manually_unlocked or extra_time > 0
      or exists (select from attempts where candidate_id = c.id and state = 'running' and ignores_lock))`);
  if (grounds === 0) throw notFound(`student in this course (user ${userId})`);
}

async function moveEnd(
  tx: Transaction,
  actor: Actor,
  exam: Exam,
  { userId, extendFromNow, extendFromEndAt }: Extension,
): Promise<void> {
  const minutes = extendFromNow || extendFromEndAt;
  if (!minutes) return;
  const end = sql`${extendFromNow ? CLOCK : sql`end_at`} + make_interval(mins => ${minutes})`;
  // An end that `lock_at` had cut short keeps its own limit, in case `lock_at` moves later too.
  const timerEnd = extendFromNow
    ? end
    : sql`case when timer_ends_at < ${end} then ${end} else timer_ends_at end`;
  // After the close, an attempt without an end would keep the review from everyone for good.
  const endsUntimed = Boolean(extendFromNow) && hasLocked(exam);
  await tx.run(sql`
    with before as (
      select id, end_at as old_end from attempts
      where exam_id = ${exam.id} and user_id = ${userId} and state = 'running'
        and (end_at is not null or ${endsUntimed})
    ), moved as (
      update attempts a set end_at = ${end}, timer_ends_at = ${timerEnd}, ignores_lock = true
      from before where a.id = before.id and state = 'running'
      returning a.id, round(extract(epoch from end_at - old_end)) as seconds
    )
    insert into attempt_events (attempt_id, type, details)
    select id, 'extended', jsonb_strip_nulls(jsonb_build_object('seconds', seconds, 'user_id', ${actor.userId}::bigint))
    from moved`);
}

async function store(tx: Transaction, exam: Exam, extension: Extension): Promise<Candidate> {
  const { id, extraTime } = await lockCandidate(tx, {
    examId: exam.id,
    userId: extension.userId,
    isPreview: false,
  });
  const candidate = await tx.one(
    Candidate,
    sql`update candidates
        set extra_attempts = coalesce(${extension.extraAttempts}, extra_attempts),
            extra_time = coalesce(${extension.extraTime}, extra_time),
            manually_unlocked = coalesce(${extension.manuallyUnlocked}, manually_unlocked)
        where id = ${id}
        returning *`,
  );
  if ((candidate.extraTime ?? 0) !== (extraTime ?? 0))
    await moveDeadlines(tx, exam.id, extension.userId);
  return candidate;
}
