import { z } from 'zod';
import { forbidden } from '#platform/errors.ts';
import { type Exam, listExams } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import { Selection } from '#operations/lti/launch.ts';
import type { Platform } from '#operations/lti/platforms.ts';
import { examOfPlatform } from '#operations/lti/seats.ts';
import { contentItemForm } from '#operations/lti/v1p1/content-item.ts';
import { deepLinkResponse } from '#operations/lti/v1p3/deep-link.ts';
import type { Api } from '../http/call.ts';
import { idField } from '../http/input.ts';
import { type Reply, seeOther } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { handOverPage, pickerPage } from '../pages/lti/picker-page.tsx';
import { examLinkPath } from './paths.ts';
import { TicketedPage } from './ticket-rule.ts';

const SHOWN = 50;

const picker = new TicketedPage(
  'picker',
  z.object({ platformId: z.int(), selection: Selection.optional() }),
);

const Search = z.object({ search: z.string().max(255).optional() });

export function showPicker(
  api: Api,
  platform: Platform,
  selection: Selection | undefined,
): Promise<Reply> {
  return list(api, {
    platform,
    selection,
    path: picker.newPath(api, { platformId: platform.id, selection }),
  });
}

async function list(
  { core, links }: Api,
  {
    platform,
    selection,
    path,
    search,
  }: { platform: Platform; selection?: Selection; path: string; search?: string },
): Promise<Reply> {
  const filter = {
    reach: { kind: 'institute', instituteId: platform.instituteId },
    isPublished: true,
    search,
  } as const;
  const { count, items } = await listExams(core.db, filter, { page: 1, perPage: SHOWN });
  const exams = items.map((exam) => ({ ...exam, url: links.base + examLinkPath(exam.id) }));
  return pickerPage(links, { exams, count, search, path, canChoose: selection !== undefined });
}

const { route: path, rule } = picker;

export const pickerRoutes = [
  route({ method: 'get', path, rule, query: Search }, (call, { grant, query }) =>
    list(call, { ...grant, ...query }),
  ),

  route(
    { method: 'post', path, rule, body: z.object({ exam_id: idField }) },
    async ({ core, links }, { grant: { platform, selection }, body }) => {
      if (!selection)
        throw forbidden('no_return_url', 'The LMS has not said where to send the link.');
      const exam = await examOfPlatform(core.db, platform, String(body.exam_id));
      versionToTake(exam);
      const url = links.base + examLinkPath(exam.id);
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
