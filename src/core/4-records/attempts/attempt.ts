import { z } from 'zod';
import { batchedLookUp, lockFor } from '#platform/db/batch-sql.ts';
import { anyOf, IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql, type Transaction } from '#platform/db/database.ts';
import { conflict, found, type Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { DEFAULT_LANGUAGE } from '#quiz/format/languages.ts';
import { PointsColumn } from '#quiz/format/points.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';
import { type Paper, paperOf } from '#quiz/variants/paper.ts';
import { CLOCK, PAUSED_AT } from '../exams/clock.ts';
import { getQuiz } from '../exams/quiz-cache.ts';
import { findVariant } from './variant-cache.ts';

export const AttemptState = z.enum([
  'preparing',
  'ready',
  'running',
  'submitted',
  'graded',
  'pending_review',
  'cancelled',
  'failed',
]);
export type AttemptState = z.infer<typeof AttemptState>;

/** The way in that made an attempt. A preview is a teacher's, and counts nowhere. Samples are the demo's. */
export const Origin = z.enum(['launch', 'batch', 'canvas', 'lti', 'preview', 'sample']);
export type Origin = z.infer<typeof Origin>;

export const Attempt = z.object({
  id: z.int(),
  instituteId: z.int(),
  examId: z.int(),
  versionId: z.int(),
  candidateId: z.int(),
  userId: z.int(),
  number: z.int(),
  origin: Origin,
  state: AttemptState,
  seed: z.int(),
  language: z.string().nullable(),
  tokenSalt: z.string(),
  /** The exam's, read along because every saved answer is held to it. */
  ipFilter: z.string().nullable(),
  /** Null unless the exam requires Safe Exam Browser. If empty, any build of it will do. */
  browserExamKeys: z.array(z.string()).nullable(),
  announcementCount: z.int(),
  isPaused: z.boolean(),
  startedAt: z.date().nullable(),
  ignoresLock: z.boolean(),
  endAt: z.date().nullable(),
  finishedAt: z.date().nullable(),
  /** The regrades that began while it was open. */
  regradeIds: IdsColumn,
  revision: z.int(),
  score: PointsColumn.nullable(),
  /** The database's clock when the row was read, which is the one that decides. */
  now: z.date(),
  /** What its own clock showed then. It is behind `now` while it stands still. */
  clock: z.date(),
});
export type Attempt = z.infer<typeof Attempt>;

const SELECT = sql`
  select a.id, a.institute_id, a.exam_id, a.version_id, a.candidate_id, a.user_id, a.number,
         a.state, a.seed, a.language, a.token_salt, a.started_at, a.end_at, a.finished_at,
         a.origin, a.ignores_lock, a.regrade_ids, a.revision, a.score, now(),
         a.link_salt, a.link_expires_at,
         e.ip_filter, ${CLOCK} as clock,
         case when e.require_seb then e.seb_browser_exam_keys end as browser_exam_keys,
         a.state = 'running' and ${PAUSED_AT} is not null as is_paused,
         (select count(*) from announcements where exam_id = a.exam_id) as announcement_count
  from attempts a left join lateral (
    select * from exams where id = a.exam_id and a.origin <> 'preview' offset 0) e on true`;

export const findAttempt = batchedLookUp(Attempt, (ids) => sql`${SELECT} where a.id = ${ids}`);

/** With the batch's link that expires, if it has one. */
export const findLinkedAttempt = batchedLookUp(
  Attempt.extend({ linkSalt: z.string().nullable(), linkExpiresAt: z.date().nullable() }),
  (ids) => sql`${SELECT} where a.id = ${ids}`,
);

export async function getAttempt(db: Queryable, id: number): Promise<Attempt> {
  return found('attempt', await findAttempt(db, id));
}

export function lockAttempt(tx: Transaction, id: number): Promise<Attempt> {
  return tx.one(Attempt, sql`${SELECT} where a.id = ${id} for no key update of a`);
}

/** For a batch: `any(…)` of those of the attempts that are in this state, which it locks. */
export function lockedIn(state: AttemptState, ids: number[]): Sql {
  // `|| ''` keeps the planner from an index of all the attempts in that state.
  return sql`any(array(select id from attempts where id = ${anyOf(ids)} and state || '' = ${state} ${lockFor(ids)}))`;
}

/** From `running` on, the student has seen the questions. */
export function hasBegun({ startedAt }: Pick<Attempt, 'startedAt'>): boolean {
  return startedAt !== null;
}

export function isFinished({ finishedAt }: Pick<Attempt, 'finishedAt'>): boolean {
  return finishedAt !== null;
}

type Timed = Pick<Attempt, 'endAt' | 'clock'> & { state: string };

export function secondsLeft({ state, endAt, clock }: Timed): number | null {
  if (endAt === null) return null;
  return state === 'running' ? Math.max(0, Math.round((+endAt - +clock) / 1000)) : 0;
}

export function isOverdue({ state, endAt, clock }: Timed, graceSeconds = 0): boolean {
  return state === 'running' && endAt !== null && +clock > +endAt + graceSeconds * 1000;
}

/** The language of the page's words and of typed numbers. */
export function languageOf(attempt: Pick<Attempt, 'language'>, quiz: Quiz): string {
  return attempt.language ?? quiz.language ?? DEFAULT_LANGUAGE;
}

/** The questions as this student sees them: all, or those with these ids. */
export async function loadPaper(
  { db }: Uses<'db'>,
  attempt: Attempt,
  only?: string[],
): Promise<Paper> {
  const variant = await findVariant(db, attempt, only);
  if (!variant) throw wrongState(attempt);
  const quiz = await getQuiz(db, attempt);
  return paperOf(quiz, variant, languageOf(attempt, quiz));
}

export function examPaused(): Refusal {
  return conflict(
    'exam_paused',
    'The exam is paused. Keep your answers, and try again once it goes on.',
  );
}

/** Says why an attempt in this state cannot do what was asked. */
export function wrongState({ state }: Pick<Attempt, 'state'>): Refusal {
  switch (state) {
    case 'preparing':
      return conflict(
        'attempt_preparing',
        'The attempt is still being prepared. Try again shortly.',
      );
    case 'ready':
      return conflict('attempt_not_begun', 'The attempt has not begun.');
    case 'running':
      return conflict('attempt_running', 'The attempt has already begun.');
    case 'submitted':
    case 'graded':
    case 'pending_review':
      return conflict('attempt_submitted', 'The attempt has already been submitted.');
    case 'cancelled':
      return conflict('attempt_cancelled', 'The attempt was put off. A new launch reopens it.');
    case 'failed':
      return conflict(
        'attempt_failed',
        'The attempt could not be prepared. An admin can retry it.',
      );
  }
}
