import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { findAuthority } from '#tenancy/access/authority.ts';
import { BY_LAUNCH, signIn } from '#tenancy/access/sessions.ts';
import { openAttempt } from '#records/attempts/open.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { type Exam, getExam, placeOfExam } from '#records/exams/exam.ts';
import { Visitor } from '#operations/lti/courses.ts';
import { findLink, lendPass, type Link } from '#operations/linking/links.ts';
import { listContextResults } from '#operations/lti/seats.ts';
import { oweRoster } from '#operations/lti/v1p3/roster.ts';
import { sessionCookie } from '../access/session-cookie.ts';
import { ListQuery } from '../admin/lists.ts';
import { tabsOpenTo } from '../console/exams/exam-layout.tsx';
import type { Api, Call } from '../http/call.ts';
import { PAGE, REDIRECT } from '../http/replies.ts';
import { type Reply, seeOther, withHeaders } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { resultsPage } from '../pages/lti/results-page.tsx';
import { TicketedPage } from './ticket-rule.ts';

const PER_PAGE = 200;

/** All that an LMS's instructor may reach: one exam, in one of the LMS's courses. */
const Desk = Visitor.extend({ examId: z.int() });
type Desk = z.infer<typeof Desk>;

const results = new TicketedPage('results', Desk);

export async function showDesk(api: Api, visitor: Visitor, link: Link): Promise<Reply> {
  await lendPass(api.core.db, visitor, link);
  await oweRoster(api.core, link);
  const desk = Desk.parse({ ...visitor, examId: link.examId });
  return list(api, { ...desk, path: results.newPath(api, desk) }, 1);
}

export async function preview(
  { core, links }: Api,
  { userId, language }: Visitor,
  exam: Exam,
): Promise<Reply> {
  const attempt = await openAttempt(core, userId, { exam, language, origin: 'preview' });
  return seeOther(links.take(attempt.id, attemptToken(core.keyring, attempt)));
}

/** In a tab of its own, since the console may not be framed and needs a cookie. */
export async function enterConsole(call: Call, { userId, examId }: Desk, tab = ''): Promise<Reply> {
  const session = await signIn(call.core, userId, BY_LAUNCH);
  return withHeaders(
    seeOther(call.links.path(`/admin/exams/${examId}${tab}`)),
    sessionCookie(call, session),
  );
}

async function list(
  { core: { db }, links }: Api,
  desk: Desk & { path: string },
  page: number,
): Promise<Reply> {
  const { count, items } = await listContextResults(db, desk, { page, perPage: PER_PAGE });
  const exam = await getExam(db, desk.examId);
  const actor = found('user', await findAuthority(db, desk));
  const place = await placeOfExam(db, exam.id, exam.courseId);
  const hasPass = actor.passes.some(({ examId }) => examId === exam.id);
  return resultsPage(links, {
    exam,
    link: found('link', await findLink(db, desk.courseKey, exam.id)),
    tabs: hasPass ? tabsOpenTo(actor, place) : [],
    path: desk.path,
    results: items,
    nextPage: page * PER_PAGE < count && page + 1,
  });
}

const { route: path, rule } = results;

export const instructorRoutes = [
  route(
    { method: 'get', path, rule, query: ListQuery, replies: { 200: PAGE } },
    (call, { grant, query }) => list(call, grant, query.page),
  ),

  route(
    { method: 'post', path: `${path}/preview`, rule, replies: { 303: REDIRECT } },
    async (call, { grant }) => preview(call, grant, await getExam(call.core.db, grant.examId)),
  ),

  route(
    {
      method: 'post',
      path: `${path}/console`,
      rule,
      body: z.object({
        tab: z
          .string()
          .regex(/^(\/[a-z]+)?$/)
          .default(''),
      }),
      replies: { 303: REDIRECT },
    },
    (call, { grant, body }) => enterConsole(call, grant, body.tab),
  ),
];
