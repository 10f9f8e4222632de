import { z } from 'zod';
import { openAttempt } from '#records/attempts/open.ts';
import { attemptToken } from '#records/attempts/token.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import { listContextResults } from '#operations/lti/seats.ts';
import { ListQuery } from '../admin/lists.ts';
import type { Api } from '../http/call.ts';
import { type Reply, seeOther } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { resultsPage } from '../pages/lti/results-page.tsx';
import { TicketedPage } from './ticket-rule.ts';

const PER_PAGE = 200;

/** All that an LMS's instructor may reach: one exam, in one of the LMS's courses. */
const Desk = z.object({
  platformId: z.int(),
  contextId: z.string(),
  examId: z.int(),
  userId: z.int(),
  language: z.string().nullable(),
});
type Desk = z.infer<typeof Desk>;

const results = new TicketedPage('results', Desk);

export function showResults(
  api: Api,
  instructor: Omit<Desk, 'examId'>,
  exam: Exam,
): Promise<Reply> {
  const desk = { ...instructor, examId: exam.id };
  return list(api, { ...desk, path: results.newPath(api, desk) }, 1);
}

async function list(
  { core, links }: Api,
  desk: Desk & { path: string },
  page: number,
): Promise<Reply> {
  const { count, items } = await listContextResults(core.db, desk, { page, perPage: PER_PAGE });
  const { title } = await getExam(core.db, desk.examId);
  return resultsPage(links, {
    title,
    path: desk.path,
    results: items,
    nextPage: page * PER_PAGE < count && page + 1,
  });
}

const { route: path, rule } = results;

export const instructorRoutes = [
  route({ method: 'get', path, rule, query: ListQuery }, (call, { grant, query }) =>
    list(call, grant, query.page),
  ),

  route(
    { method: 'post', path: `${path}/preview`, rule },
    async ({ core, links }, { grant: { examId, userId, language } }) => {
      const attempt = await openAttempt(core, userId, {
        exam: await getExam(core.db, examId),
        language,
        origin: 'preview',
      });
      return seeOther(links.take(attempt.id, attemptToken(core.keyring, attempt)));
    },
  ),
];
