import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Sql } from '#platform/db/database.ts';
import { countRows, type Page, type PageRequest } from '#platform/db/pages.ts';
import { PointsColumn } from '#quiz/format/points.ts';
import { isWithin, type Reach } from '#tenancy/access/reach.ts';
import { folded } from '#tenancy/accounts/users.ts';
import { KEPT_PERCENT } from '../candidates/candidate.ts';
import { CLOCK } from '../exams/clock.ts';
import { Attempt, type AttemptState } from './attempt.ts';

/** An attempt as lists show it: with its student, and without its questions. */
const AttemptRecord = Attempt.omit({
  ipFilter: true,
  browserExamKeys: true,
  announcementCount: true,
  isPaused: true,
  regradeIds: true,
}).extend({
  courseId: z.int(),
  version: z.int(),
  failure: z.string().nullable(),
  email: z.string().nullable(),
  name: z.string(),
  instituteAttemptId: z.string().nullable(),
  passPercentage: z.number().nullable(),
  createdAt: z.date(),
  lastAnswerAt: z.date().nullable(),
  correctCount: z.int().nullable(),
  incorrectCount: z.int().nullable(),
  unansweredCount: z.int().nullable(),
  fudge: PointsColumn.nullable(),
  scoreBeforeRegrade: PointsColumn.nullable(),
  /** Its version's. */
  total: PointsColumn,
  keptScore: PointsColumn.nullable(),
  keptPercent: z.number().nullable(),
  hasSeenResults: z.boolean(),
});
export type AttemptRecord = z.infer<typeof AttemptRecord>;

/** A moment, or a time on the clock of each attempt's own institute. */
export type Bound = Date | { local: string };

export interface AttemptFilter {
  reach: Reach;
  examIds?: number[];
  userIds?: number[];
  states?: readonly AttemptState[];
  /** Of the attempt's start, or of its creation if it has not begun. Both are included. */
  from?: Bound;
  until?: Bound;
  /** Part of the student's name or email, or the whole `institute_attempt_id`. */
  search?: string;
}

const DATE = sql`coalesce(a.started_at, a.created_at)`;

const SORT_KEYS = {
  id: sql`a.id`,
  date: DATE,
  correct: sql`coalesce(a.correct_count, 0)`,
  incorrect: sql`coalesce(a.incorrect_count, 0)`,
  unanswered: sql`coalesce(a.unanswered_count, 0)`,
  score: sql`coalesce(a.score, '-infinity'::float8)`,
};

export interface AttemptOrder {
  key: keyof typeof SORT_KEYS;
  isDescending: boolean;
}

const SELECT = sql`
  select a.id, a.institute_id, a.exam_id, a.version_id, a.candidate_id, a.user_id, a.number,
         a.origin, a.ignores_lock, a.state, a.seed, a.language, a.token_salt, a.failure,
         a.created_at, a.started_at, a.end_at, a.last_answer_at, a.finished_at,
         a.revision, a.score, a.correct_count, a.incorrect_count, a.unanswered_count,
         a.fudge, a.score_before_regrade, a.has_seen_results, c.kept_score, ${KEPT_PERCENT}::float8 as kept_percent, v.number as version, v.total,
    u.email, u.name, l.institute_attempt_id,
         e.course_id, e.pass_percentage, now(), ${CLOCK} as clock
  from attempts a
  join candidates c on c.id = a.candidate_id
  join exams e on e.id = a.exam_id
  join exam_versions v on v.id = a.version_id
  join users u on u.id = a.user_id
  left join launches l on l.attempt_id = a.id`;

export function findAttemptRecord(db: Queryable, id: number): Promise<AttemptRecord | undefined> {
  return db.first(AttemptRecord, sql`${SELECT} where a.id = ${id}`);
}

/** In the order of `ids`. */
export async function readAttemptRecords(db: Queryable, ids: number[]): Promise<AttemptRecord[]> {
  return db.unprepared.all(
    AttemptRecord,
    sql`${SELECT} join unnest(${ids}::bigint[]) with ordinality as wanted (id, place) on wanted.id = a.id order by place`,
  );
}

export function attemptRecordsOf(db: Queryable, candidateIds: number[]): Promise<AttemptRecord[]> {
  return db.all(
    AttemptRecord,
    sql`${SELECT} where a.candidate_id = any(${candidateIds}) order by a.number`,
  );
}

export async function listAttemptRecords(
  db: Queryable,
  filter: AttemptFilter & { order: AttemptOrder },
  page: PageRequest,
): Promise<Page<AttemptRecord>> {
  const count = await countRows(db, sql`attempts a where ${conditionOf(filter)}`);
  return { count, items: await readAttemptRecords(db, await selectAttemptIds(db, filter, page)) };
}

/** Sorts ids alone, so that only one page's rows are joined to the other tables. */
export async function selectAttemptIds(
  db: Queryable,
  filter: AttemptFilter & { order: AttemptOrder },
  page?: PageRequest,
): Promise<number[]> {
  const direction = filter.order.isDescending ? sql`desc` : sql`asc`;
  // With these filters an index finds few rows. Left alone, the planner may walk all ids instead.
  const fence = (filter.examIds ?? filter.userIds) ? sql`materialized` : sql`not materialized`;
  return db.unprepared.ids(sql`
    with found as ${fence} (
      select a.id, ${SORT_KEYS[filter.order.key]} as key from attempts a where ${conditionOf(filter)}
    )
    select id from found order by key ${direction}, id ${direction}
    limit ${page?.perPage} offset ${page && (page.page - 1) * page.perPage}`);
}

function conditionOf({ reach, examIds, userIds, states, from, until, search }: AttemptFilter): Sql {
  return allOf(
    sql`a.origin <> 'preview'`,
    isWithin(reach, {
      institute: sql`a.institute_id`,
      course: sql`(select course_id from exams where id = a.exam_id)`,
      exam: sql`a.exam_id`,
    }),
    examIds && sql`a.exam_id = any(${examIds})`,
    userIds && sql`a.user_id = any(${userIds})`,
    states && sql`a.state = any(${states})`,
    search !== undefined &&
      sql`(
      (select strpos(concat_ws(' ', lower(name), folded_email), ${folded(search)}) > 0 from users where id = a.user_id)
      or (select institute_attempt_id from launches where attempt_id = a.id) = ${search})`,
    // Dates are shown in milliseconds, and one that was shown must match as a bound.
    from && sql`${DATE} >= ${momentOf(from)}`,
    until && sql`date_trunc('milliseconds', ${DATE}) <= ${momentOf(until)}`,
  );
}

function momentOf(bound: Bound): Sql {
  if (bound instanceof Date) return sql`${bound}`;
  return sql`${bound.local}::timestamp at time zone (select time_zone from institutes where id = a.institute_id)`;
}
