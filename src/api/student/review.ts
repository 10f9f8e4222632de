import { z } from 'zod';
import { forbidden, found } from '#platform/errors.ts';
import { scoreOf, totalsBySection } from '#quiz/scoring/score.ts';
import { findAuthority, lacking } from '#tenancy/access/authority.ts';
import { getCourse } from '#tenancy/accounts/courses.ts';
import { questionOf } from '#records/attempts/answers.ts';
import { type Attempt, loadPaper } from '#records/attempts/attempt.ts';
import { findAttemptRecord } from '#records/attempts/records.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { readRanking } from '#records/results/ranks.ts';
import { getResult } from '#records/results/result.ts';
import { floorInForce } from '#operations/regrades/in-force.ts';
import { LONGEST_COMMENT, postComment, threadsSeenBy } from '#operations/reviews/comments.ts';
import { readAverages } from '#operations/reviews/comparison.ts';
import { findAttemptByPass, reviewPass, verifyReviewLink } from '#operations/reviews/link.ts';
import { scoreHoldOf } from '#operations/reviews/release.ts';
import { noteResultsSeen, type Reviewed, whyWithheld } from '#operations/reviews/review.ts';
import type { Api, Call } from '../http/call.ts';
import { choiceField, idField, lineField, paragraphsField, parseInput } from '../http/input.ts';
import { PAGE, REDIRECT } from '../http/replies.ts';
import { type Reply, seeOther } from '../http/reply.ts';
import { route, type Rule } from '../http/route.ts';
import { LaunchForm } from '../institute/launch-fields.ts';
import { withheldPage } from '../pages/exam/withheld-page.tsx';
import { type Filter, FILTERS, reviewPage } from '../pages/review/review-page.tsx';
import { loadCover } from './cover.ts';
import { loadReviewed } from './questions.ts';

const PATH = '/review/:attempt/:token';

const SignedLink = LaunchForm.pick({ time: true, hmac: true }).extend({
  id: idField,
  institute_attempt_id: lineField(255).optional(),
  key: lineField(255).optional(),
});

const Show = z.object({ show: choiceField(FILTERS).default('all') });

export const CommentText = paragraphsField(LONGEST_COMMENT);

const NewComment = z.object({ question_id: idField, text: CommentText });

const signedLink: Rule<Attempt> = {
  name: "a link that the attempt's institute has signed",
  check: (call) => verifyReviewLink(call.core, parseInput(SignedLink, call.query())),
};

const holdsPass: Rule<Attempt> = {
  name: "the review's pass",
  async check(call) {
    const attempt = await findAttemptByPass(call.core, call.id('attempt'), call.param('token'));
    if (attempt) return attempt;
    const message =
      "This link has expired, or has been altered. Open the review again from your institute's site.";
    throw await call.gatekeeper.failed(call.address, forbidden('bad_token', message));
  },
};

export function reviewPathOf({ core, links }: Api, attempt: Pick<Attempt, 'id' | 'now'>): string {
  return links.path(`/review/${attempt.id}/${reviewPass(core, attempt)}`);
}

export const reviewRoutes = [
  route(
    {
      method: 'get',
      path: '/exams/attempts',
      rule: signedLink,
      query: Show,
      replies: { 200: PAGE },
    },
    (call, { grant, query }) =>
      review(call, grant, { filter: query.show, path: reviewPathOf(call, grant) }),
  ),

  route(
    { method: 'get', path: PATH, rule: holdsPass, query: Show, replies: { 200: PAGE } },
    (call, { grant, query }) => review(call, grant, { filter: query.show, path: ownPath(call) }),
  ),

  route(
    {
      method: 'post',
      path: `${PATH}/comments`,
      rule: holdsPass,
      body: NewComment,
      replies: { 303: REDIRECT },
    },
    async (call, { grant: attempt, body }) => {
      const { core } = call;
      call.language = attempt.language;
      const { exam } = await loadCover(call, attempt);
      const { mayPost, isStaff } = await forumRights(call, exam, attempt);
      if (!mayPost || (await whyWithheld(core, exam, attempt)))
        throw lacking('the right to comment');
      const { question } = questionOf(await loadPaper(core, attempt), String(body.question_id));
      await postComment(core, {
        ...attempt,
        questionId: question.id,
        parentId: null,
        isFromStaff: isStaff,
        text: body.text,
      });
      return seeOther(`${ownPath(call)}#question-${question.id}`);
    },
  ),
];

/** A pass is handed on as it is, so that it never renews itself. */
function ownPath(call: Call): string {
  return call.links.path(`/review/${call.id('attempt')}/${call.param('token')}`);
}

async function review(
  call: Call,
  attempt: Attempt,
  view: { filter: Filter; path: string },
): Promise<Reply> {
  const { core, links } = call;
  call.language = attempt.language;
  const cover = await loadCover(call, attempt);
  const hold = await scoreHoldOf(core, cover.exam, attempt);
  if (hold) return withheldPage({ ...cover, links }, { hold });

  const record = found('attempt', await findAttemptRecord(core.db, attempt.id));
  const quiz = await getQuiz(core.db, attempt);
  const result = attempt.score === null ? undefined : await getResult(core.db, attempt);
  const isRaised = result && result.score !== scoreOf({ ...result, floor: -Infinity });
  const summary = {
    raisedTo: isRaised ? await floorInForce(core.db, attempt, quiz) : undefined,
    ...cover,
    ...(await readRanking(core.db, attempt)),
    links,
    attempt: record,
  };
  const withheld = await whyWithheld(core, cover.exam, attempt);
  if (withheld) return reviewPage(summary, withheld);

  const { mayRead, mayPost } = await forumRights(call, cover.exam, attempt);
  await noteResultsSeen(core, attempt);
  return reviewPage(summary, {
    ...view,
    questions: (await loadReviewed(call, attempt)).map((each) =>
      quiz.hide_titles ? untitled(each) : each,
    ),
    sections: totalsBySection(quiz, result?.grades ?? []),
    averages: await readAverages(core.db, attempt.examId),
    threads: mayRead ? await threadsSeenBy(core.db, attempt) : undefined,
    mayPost,
  });
}

function untitled(reviewed: Reviewed): Reviewed {
  const passages = reviewed.passages.map((passage) => ({ ...passage, title: '' }));
  return { ...reviewed, passages, question: { ...reviewed.question, title: '' } };
}

async function forumRights(
  { core }: Api,
  exam: Exam,
  { userId }: Attempt,
): Promise<Record<'mayRead' | 'mayPost' | 'isStaff', boolean>> {
  const reader = found('user', await findAuthority(core.db, { userId }));
  const course = await getCourse(core.db, exam.courseId);
  const mayRead = reader.can('read_forum', course);
  return {
    mayRead,
    mayPost: mayRead && reader.can('post_to_forum', course),
    isStaff: reader.can('moderate_forum', course),
  };
}
