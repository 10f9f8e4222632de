import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { placeOfExam } from '#records/exams/exam.ts';
import {
  type Comment,
  findComment,
  listThreads,
  moderateComment,
  postComment,
} from '#operations/reviews/comments.ts';
import { theExam } from '../access/locators.ts';
import { holding, type Locator } from '../access/rules.ts';
import { booleanField } from '../http/input.ts';
import { jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { CommentText } from '../student/review.ts';
import { listOf, ListQuery, listReply, pageOf } from './lists.ts';

const theComment: Locator<{ comment: Comment }> = async (call) => {
  const comment = found('comment', await findComment(call.core.db, call.id('comment')));
  return { comment, place: await placeOfExam(call.core.db, comment.examId, comment.courseId) };
};

const CommentJson = z
  .object({
    id: z.int(),
    file: z.string(),
    user_id: z.int(),
    name: z.string(),
    from_staff: z.boolean(),
    hidden: z.boolean(),
    text: z.string(),
    created_at: moment,
  })
  .meta({ id: 'Comment' });
type CommentJson = z.infer<typeof CommentJson>;

function commentJson(comment: Comment): CommentJson {
  return {
    id: comment.id,
    file: comment.file,
    user_id: comment.userId,
    name: comment.name,
    from_staff: comment.isFromStaff,
    hidden: comment.isHidden,
    text: comment.text,
    created_at: comment.createdAt,
  };
}

const Thread = CommentJson.extend({ replies: z.array(CommentJson) }).meta({ id: 'Thread' });

const rule = holding('moderate_forum', theComment);

export const commentRoutes = [
  route(
    {
      method: 'get',
      path: '/exams/:exam/comments',
      rule: holding('moderate_forum', theExam),
      query: ListQuery,
      replies: { 200: listOf(Thread) },
    },
    async (call, { grant, query }) => {
      const page = await listThreads(call.core.db, grant.exam.id, pageOf(query));
      return listReply(call, page, (thread) => ({
        ...commentJson(thread),
        replies: thread.replies.map(commentJson),
      }));
    },
  ),

  route(
    {
      method: 'post',
      path: '/comments/:comment/replies',
      rule,
      body: z.strictObject({ text: CommentText }),
      replies: { 201: z.object({ id: z.int() }) },
    },
    async ({ core }, { grant: { actor, comment }, body }) => {
      const reply = {
        parentId: comment.parentId ?? comment.id,
        userId: actor.userId,
        isFromStaff: true,
      };
      return jsonReply(201, { id: await postComment(core, { ...comment, ...reply, ...body }) });
    },
  ),

  route(
    {
      method: 'patch',
      path: '/comments/:comment',
      rule,
      body: z.strictObject({ hidden: booleanField }),
      replies: { 200: CommentJson },
    },
    async ({ core }, { grant: { actor, comment }, body }) => {
      await moderateComment(core, actor, comment, body.hidden);
      return jsonReply(200, commentJson({ ...comment, isHidden: body.hidden }));
    },
  ),
];
