import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { countRows, type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';

const Comment = z.object({
  id: z.int(),
  instituteId: z.int(),
  courseId: z.int(),
  examId: z.int(),
  questionId: z.int(),
  file: z.string(),
  parentId: z.int().nullable(),
  userId: z.int(),
  name: z.string(),
  isFromStaff: z.boolean(),
  isHidden: z.boolean(),
  text: z.string(),
  createdAt: z.date(),
});
export type Comment = z.infer<typeof Comment>;

export interface Thread extends Comment {
  replies: Comment[];
}

export const LONGEST_COMMENT = 2000;
const MOST_OF_A_STUDENT = 100;
const THREADS_A_QUESTION = 30;

const SELECT = sql`
  select c.*, e.institute_id, e.course_id, q.file, u.name
  from comments c join exams e on e.id = c.exam_id
  join questions q on q.id = c.question_id join users u on u.id = c.user_id`;

export function findComment(db: Queryable, id: number): Promise<Comment | undefined> {
  return db.first(Comment, sql`${SELECT} where c.id = ${id}`);
}

/** For moderators: the newest first, with what is hidden. */
export async function listThreads(
  db: Queryable,
  examId: number,
  page: PageRequest,
): Promise<Page<Thread>> {
  const where = sql`c.exam_id = ${examId} and c.parent_id is null`;
  const listing = {
    row: Comment,
    select: SELECT,
    table: sql`comments c`,
    where,
    orderBy: sql`c.id desc`,
  };
  const { count, items } = await selectPage(db, listing, page);
  return { count, items: await withReplies(db, items) };
}

/** For a student: each question's newest threads, and their own. */
export async function threadsSeenBy(
  db: Queryable,
  reader: { examId: number; userId: number },
): Promise<Thread[]> {
  const comments = await db.all(
    Comment,
    sql`${SELECT} join (
          select id, row_number() over (partition by question_id order by id desc) as place
          from comments where exam_id = ${reader.examId} and parent_id is null and not is_hidden
        ) shown on shown.id = c.id
        where place <= ${THREADS_A_QUESTION} or c.user_id = ${reader.userId} order by c.id`,
  );
  return (await withReplies(db, comments)).map((thread) => ({
    ...thread,
    replies: thread.replies.filter(({ isHidden }) => !isHidden),
  }));
}

async function withReplies(db: Queryable, comments: Comment[]): Promise<Thread[]> {
  const replies = await db.all(
    Comment,
    sql`${SELECT} where c.parent_id = any(${comments.map(({ id }) => id)}) order by c.id`,
  );
  return comments.map((comment) => ({
    ...comment,
    replies: replies.filter(({ parentId }) => parentId === comment.id),
  }));
}

type NewComment = Pick<
  Comment,
  'examId' | 'questionId' | 'parentId' | 'userId' | 'isFromStaff' | 'text'
>;

export async function postComment({ db }: Uses<'db'>, comment: NewComment): Promise<number> {
  const { examId, questionId, parentId, userId, isFromStaff, text } = comment;
  const written = await countRows(
    db,
    sql`comments where user_id = ${userId} and exam_id = ${examId}`,
  );
  if (!isFromStaff && written >= MOST_OF_A_STUDENT) {
    const message = `A student may write at most ${MOST_OF_A_STUDENT} comments on one exam.`;
    throw conflict('too_many_comments', message);
  }
  const id = await db.id(sql`
    insert into comments (exam_id, question_id, parent_id, user_id, is_from_staff, text)
    values (${examId}, ${questionId}, ${parentId}, ${userId}, ${isFromStaff}, ${text}) returning id`);
  return id;
}

/** Hides a comment from students, with its replies, or shows it again. */
export function moderateComment(
  { db }: Uses<'db'>,
  actor: Actor,
  comment: Comment,
  isHidden: boolean,
): Promise<void> {
  return db.transaction(async (tx) => {
    await tx.run(sql`update comments set is_hidden = ${isHidden} where id = ${comment.id}`);
    const action = isHidden ? 'comment.hidden' : 'comment.shown';
    await audit(tx, actor, action, comment, { examId: comment.examId });
  });
}
