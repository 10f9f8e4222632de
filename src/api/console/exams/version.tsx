import { getVersion } from '#records/exams/versions.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { seeOther } from '../../http/reply.ts';
import { route } from '../../http/route.ts';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { Problems } from './problems.tsx';

/** Where an edit leads: it waits for the check, and goes on to the regrade's preview if there is one. */
export const versionRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/versions/:version`,
    rule: holding('manage_assignments', theExam),
  },
  async (call, { grant }) => {
    const { actor, exam, place } = grant;
    const { number, state, problems, regradeId } = await getVersion(
      call.core.db,
      exam.id,
      call.id('version'),
    );
    const tab = { ...grant, tab: 'Questions' } as const;
    if (state === 'checking')
      return examTab(
        call,
        tab,
        <p class="notice" data-live>
          Version {number} is being checked…
        </p>,
      );
    if (state === 'rejected')
      return examTab(
        call,
        tab,
        <>
          <p class="notice bad">Version {number} was not published, so nothing has changed.</p>
          <Problems problems={problems} version={number} />
        </>,
      );
    const showsPreview = regradeId !== null && actor.can('manage_grades', place);
    return seeOther(
      call.links.path(
        showsPreview ? `/admin/regrades/${regradeId}` : `/admin/exams/${exam.id}/questions`,
      ),
    );
  },
);
