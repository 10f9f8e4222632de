import { z } from 'zod';
import { forbidden, found } from '#platform/errors.ts';
import { type Exam, listExams } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { Visitor } from '#operations/lti/courses.ts';
import { Selection } from '#operations/lti/launch.ts';
import { findLink, isOfferedTo, lendPass, linkedExam } from '#operations/linking/links.ts';
import { createOwnExam } from '#operations/linking/own-exam.ts';
import type { Platform } from '#operations/lti/platforms.ts';

import { contentItemForm } from '#operations/lti/v1p1/content-item.ts';
import { deepLinkResponse } from '#operations/lti/v1p3/deep-link.ts';
import { QuizUpload, uploadOf } from '../admin/exam-input.ts';
import { MB } from '../http/body.ts';
import type { Api } from '../http/call.ts';
import { idField } from '../http/input.ts';
import { PAGE, REDIRECT } from '../http/replies.ts';
import { type Reply, seeOther } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { handOverPage, pickerPage } from '../pages/lti/picker-page.tsx';
import { FIRST_FILES } from '../pages/questions/index.ts';
import { enterConsole } from './instructor.ts';
import { examLink } from './paths.ts';
import { TicketedPage } from './ticket-rule.ts';

const SHOWN = 50;

const Ticket = Visitor.extend({ selection: Selection.optional() });
type Picking = z.infer<typeof Ticket> & { platform: Platform; path: string };

const picker = new TicketedPage('picker', Ticket);

const Search = z.object({ search: z.string().max(255).optional() });

export function showPicker(
  api: Api,
  visitor: Visitor & { platform: Platform },
  selection: Selection | undefined,
): Promise<Reply> {
  return list(api, {
    ...visitor,
    selection,
    path: picker.newPath(api, Ticket.parse({ ...visitor, selection })),
  });
}

async function list(
  api: Api,
  { platform, courseKey, selection, path }: Picking,
  search?: string,
): Promise<Reply> {
  const { db } = api.core;
  const filter = {
    reach: { kind: 'institute', instituteId: platform.instituteId },
    where: isOfferedTo(courseKey),
    search,
    isNewestFirst: true,
  } as const;
  const { count, items } = await listExams(db, filter, { page: 1, perPage: SHOWN });
  const exams = [];
  for (const exam of items) {
    const isOwn = (await findLink(db, courseKey, exam.id))?.isOwner ?? false;
    exams.push({ ...exam, isOwn, url: linkFor(api, exam, isOwn) });
  }
  return pickerPage(api.links, { exams, count, search, path, canChoose: selection !== undefined });
}

/** A course that used an exam before it was made private goes on using it, but is not given its key. */
function linkFor(api: Api, exam: Exam, isOwn: boolean): string {
  return examLink(api, isOwn ? exam : { ...exam, ltiAccess: 'shared' });
}

const NewExam = QuizUpload.pick({ title: true, quiz: true, choose: true, encoding: true });

const { route: path, rule } = picker;

export const pickerRoutes = [
  route(
    { method: 'get', path, rule, query: Search, replies: { 200: PAGE } },
    (call, { grant, query }) => list(call, grant, query.search),
  ),

  route(
    {
      method: 'post',
      path: `${path}/exams`,
      rule,
      body: NewExam,
      bodyLimit: 30 * MB,
      replies: { 303: REDIRECT },
    },
    async ({ core }, { grant, body }) => {
      const { quiz, ...settings } = body;
      const upload = await uploadOf({
        ...settings,
        file_name: undefined,
        lti_access: 'private',
        ...(quiz?.length ? { quiz, hold: 'imports' } : { files: FIRST_FILES }),
      });
      await createOwnExam(core, grant, upload);
      return seeOther(grant.path);
    },
  ),

  route(
    {
      method: 'post',
      path: `${path}/open`,
      rule,
      body: z.object({ exam_id: idField }),
      replies: { 303: REDIRECT },
    },
    async (call, { grant, body }) => {
      const link = found(
        'exam of this course',
        await findLink(call.core.db, grant.courseKey, body.exam_id),
      );
      await lendPass(call.core.db, grant, link);
      return enterConsole(call, { ...grant, examId: link.examId });
    },
  ),

  route(
    {
      method: 'post',
      path,
      rule,
      body: z.object({ exam_id: idField }),
      replies: { 200: PAGE, 303: REDIRECT },
    },
    async (call, { grant, body }) => {
      const { core, links } = call;
      const { platform, selection } = grant;
      if (!selection)
        throw forbidden('no_return_url', 'The LMS has not said where to send the link.');
      const { exam, link } = await linkedExam(core, grant, String(body.exam_id));
      versionToTake(exam);
      const url = linkFor(call, exam, link?.isOwner ?? false);
      const choice = { ...selection, exam, url };
      if (platform.version === '1.3')
        return handOverPage(links, selection.returnUrl, [
          ['JWT', await deepLinkResponse(core, platform, choice)],
        ]);
      return selection.isContentItem
        ? handOverPage(links, selection.returnUrl, contentItemForm(core, platform, choice))
        : seeOther(withLink(selection.returnUrl, exam, url));
    },
  ),
];

/** The return URL's own query is kept letter for letter. */
function withLink(returnUrl: string, { title }: Exam, url: string): string {
  const target = new URL(returnUrl);
  const added = Object.entries({ return_type: 'lti_launch_url', url, title, text: title }).map(
    ([name, value]) => `${name}=${encodeURIComponent(value)}`,
  );
  target.search = [target.search, ...added].filter(Boolean).join('&');
  return target.href;
}
