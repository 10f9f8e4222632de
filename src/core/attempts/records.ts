import { z } from 'zod';
import { isWithin, type Reach } from '../access/reach.ts';
import { allOf, PointsColumn } from '../db/columns.ts';
import { type Queryable, sql } from '../db/database.ts';
import { type Page, type PageRequest, selectPage } from '../db/pages.ts';
import { AttemptState } from './attempt.ts';

/** An attempt as admins see it. */
const AttemptRecord = z.object({
  id: z.int(),
  instituteId: z.int(),
  courseId: z.int(),
  examId: z.int(),
  userId: z.int(),
  number: z.int(),
  version: z.int(),
  state: AttemptState,
  seed: z.int(),
  failure: z.string().nullable(),
  email: z.string().nullable(),
  name: z.string(),
  instituteAttemptId: z.string().nullable(),
  passPercentage: z.number().nullable(),
  createdAt: z.date(),
  startedAt: z.date().nullable(),
  endAt: z.date().nullable(),
  lastAnswerAt: z.date().nullable(),
  finishedAt: z.date().nullable(),
  revision: z.int(),
  score: PointsColumn.nullable(),
  correctCount: z.int().nullable(),
  incorrectCount: z.int().nullable(),
  unansweredCount: z.int().nullable(),
  now: z.date(),
});
export type AttemptRecord = z.infer<typeof AttemptRecord>;

export interface AttemptFilter {
  reach: Reach;
  examIds?: number[];
  userIds?: number[];
  states?: readonly AttemptState[];
}

const SELECT = sql`
  select a.id, a.institute_id, a.exam_id, a.user_id, a.number, a.state, a.seed, a.failure,
         a.created_at, a.started_at, a.end_at, a.last_answer_at, a.finished_at,
         a.revision, a.score, a.correct_count, a.incorrect_count, a.unanswered_count,
         v.number as version, u.email, u.name, l.institute_attempt_id, e.course_id, e.pass_percentage, now()
  from attempts a
  join exams e on e.id = a.exam_id
  join exam_versions v on v.id = a.version_id
  join users u on u.id = a.user_id
  left join launches l on l.attempt_id = a.id`;

export function findAttemptRecord(db: Queryable, id: number): Promise<AttemptRecord | undefined> {
  return db.first(AttemptRecord, sql`${SELECT} where a.id = ${id}`);
}

export function listAttemptRecords(
  db: Queryable,
  { reach, examIds, userIds, states }: AttemptFilter,
  page: PageRequest,
): Promise<Page<AttemptRecord>> {
  const where = allOf(
    isWithin(reach, {
      institute: sql`a.institute_id`,
      course: sql`(select course_id from exams where id = a.exam_id)`,
    }),
    examIds && sql`a.exam_id = any(${examIds})`,
    userIds && sql`a.user_id = any(${userIds})`,
    states && sql`a.state = any(${states})`,
  );
  const listing = { row: AttemptRecord, select: SELECT, table: sql`attempts a` };
  return selectPage(db, { ...listing, where, orderBy: sql`a.id desc` }, page);
}
