import { z } from 'zod';
import { batchedLookUp } from '#platform/db/batch-sql.ts';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, type Sql, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { found } from '#platform/errors.ts';
import { PointsColumn, USUAL_TOTAL } from '#quiz/format/points.ts';
import { isWithin, type Reach } from '#tenancy/access/reach.ts';
import { type Course, getCourse } from '#tenancy/accounts/courses.ts';

export const ScoringPolicy = z.enum(['keep_highest', 'keep_latest', 'keep_average']);
export const ReviewPolicy = z.enum(['immediately', 'after_close', 'never']);
export const ScoresPolicy = z.enum(['immediately', 'after_close', 'on_release']);
/** Which courses of an LMS may link to an exam: all, or those that have its link. */
export const LtiAccess = z.enum(['shared', 'private']);
export const VersionState = z.enum(['checking', 'held', 'published', 'rejected']);

export const UNLIMITED_ATTEMPTS = -1;

const ExamSettings = z.object({
  /** In minutes. */
  timeLimit: z.number().nullable(),
  unlockAt: z.date().nullable(),
  lockAt: z.date().nullable(),
  allowedAttempts: z.int(),
  scoringPolicy: ScoringPolicy,
  accessCode: z.string().nullable(),
  ipFilter: z.string().nullable(),
  enableRanks: z.boolean(),
  passPercentage: z.number().nullable(),
  review: ReviewPolicy,
  scores: ScoresPolicy,
  requireSeb: z.boolean(),
  sebBrowserExamKeys: z.array(z.string()),
  ltiAccess: LtiAccess,
  /** While it is false, nobody begins an attempt, whatever versions there are. */
  published: z.boolean(),
  /** As good as unpublished, and gone from Canvas's API. Its results stay. */
  deleted: z.boolean(),
  /** Told to students. Only `lockAt` stops them. */
  dueAt: z.date().nullable(),
  showAnswersAt: z.date().nullable(),
  hideAnswersAt: z.date().nullable(),
});

/** A change of settings. A null title goes back to the quiz's own, and a null `releasedAt` takes a release back. */
export type ExamChanges = Partial<
  z.infer<typeof ExamSettings> & { title: string | null; releasedAt: null }
>;

export const Exam = ExamSettings.extend({
  id: z.int(),
  instituteId: z.int(),
  courseId: z.int(),
  /** The admin's title, which stands in for the quiz's in every language. */
  ownTitle: z.string().nullable(),
  title: z.string(),
  /** As it was set. `review` is what holds now, which is `never` outside the dates for the answers. */
  ownReview: ReviewPolicy,
  publishedVersionId: z.int().nullable(),
  publishedVersion: z.int().nullable(),

  /** What the scores of the published version add up to. */
  total: PointsColumn,
  latestVersion: z.int(),
  latestState: VersionState,
  createdAt: z.date(),
  /** Of the scores. */
  releasedAt: z.date().nullable(),
  /** The database's clock when the row was read, which is the one that decides. */
  now: z.date(),
});
export type Exam = z.infer<typeof Exam>;

const HELD_TITLE = sql`
  select title from exam_versions where exam_id = e.id and state = 'held' order by number desc limit 1`;
const TITLE = sql`coalesce(e.title, nullif(v.title, ''), (${HELD_TITLE}), 'Exam ' || e.id)`;
const TABLE = sql`exams e left join exam_versions v on v.id = e.published_version_id`;

const SELECT = sql`
  select e.id, e.institute_id, e.course_id, e.created_at, now(), 
         e.title as own_title, ${TITLE} as title,
         e.published_version_id, v.number as published_version,
    coalesce(v.total, ${USUAL_TOTAL}) as total, latest.*,
         e.time_limit, e.unlock_at, e.lock_at, e.allowed_attempts, e.scoring_policy,
         e.access_code, e.ip_filter, e.enable_ranks, e.pass_percentage, e.review as own_review,
         case when now() < e.show_answers_at or now() >= e.hide_answers_at then 'never' else e.review end as review,
         e.published, e.deleted, e.due_at, e.show_answers_at, e.hide_answers_at,
         e.scores, e.released_at, e.require_seb, e.seb_browser_exam_keys, e.lti_access
  from ${TABLE}
  cross join lateral (
    select number as latest_version, state as latest_state from exam_versions
    where exam_id = e.id order by number desc limit 1
  ) latest`;

export const findExam = batchedLookUp(Exam, (ids) => sql`${SELECT} where e.id = ${ids}`);

export async function getExam(db: Queryable, id: number): Promise<Exam> {
  return found('exam', await findExam(db, id));
}

/** Where the permissions for an exam, and for all that belongs to it, are asked for. */
export async function placeOfExam(
  db: Queryable,
  examId: number,
  courseId: number,
): Promise<Course & { examId: number }> {
  return { ...(await getCourse(db, courseId)), examId };
}

/** Comes before any lock on its attempts. No attempt begins while it is held. */
export async function lockExam(tx: Transaction, id: number): Promise<void> {
  await tx.run(sql`select from exams where id = ${id} for no key update`);
}

export interface ExamFilter {
  reach: Reach;
  instituteId?: number;
  courseId?: number;
  /** Part of the title, in any case. */
  search?: string;
  isPublished?: boolean;
  isDeleted?: boolean;
  /** A further condition on the exam `e`. */
  where?: Sql;
  isNewestFirst?: boolean;
}

export function listExams(
  db: Queryable,
  {
    reach,
    instituteId,
    courseId,
    search,
    isPublished,
    isDeleted,
    where: further,
    isNewestFirst,
  }: ExamFilter,
  page: PageRequest,
): Promise<Page<Exam>> {
  const where = allOf(
    isWithin(reach, { institute: sql`e.institute_id`, course: sql`e.course_id`, exam: sql`e.id` }),
    instituteId !== undefined && sql`e.institute_id = ${instituteId}`,
    courseId !== undefined && sql`e.course_id = ${courseId}`,
    further,
    isDeleted !== undefined && sql`e.deleted = ${isDeleted}`,
    isPublished && sql`e.published_version_id is not null and e.published and not e.deleted`,
    search !== undefined && sql`strpos(lower(${TITLE}), lower(${search})) > 0`,
  );
  const listing = { row: Exam, select: SELECT, table: TABLE };
  return selectPage(
    db,
    { ...listing, where, orderBy: isNewestFirst ? sql`e.id desc` : sql`e.id` },
    page,
  );
}
