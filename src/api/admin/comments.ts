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
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { CommentText } from '../student/review.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';

const theComment: Locator<{ comment: Comment }> = async (call) => {
  const comment = found('comment', await findComment(call.core.db, call.id('comment')));
  return { comment, place: await placeOfExam(call.core.db, comment.examId, comment.courseId) };
};

function commentJson(comment: Comment): object {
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

const rule = holding('moderate_forum', theComment);

export const commentRoutes = [
  route(
    {
      method: 'get',
      path: '/exams/:exam/comments',
      rule: holding('moderate_forum', theExam),
      query: ListQuery,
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
    },
    async ({ core }, { grant: { actor, comment }, body }) => {
      const reply = {
        parentId: comment.parentId ?? comment.id,
        userId: actor.userId,
        isFromStaff: true,
      };
      return json(201, { id: await postComment(core, { ...comment, ...reply, ...body }) });
    },
  ),

  route(
    {
      method: 'patch',
      path: '/comments/:comment',
      rule,
      body: z.strictObject({ hidden: booleanField }),
    },
    async ({ core }, { grant: { actor, comment }, body }) => {
      await moderateComment(core, actor, comment, body.hidden);
      return json(200, commentJson({ ...comment, isHidden: body.hidden }));
    },
  ),
];
