import type { ComponentChildren } from 'preact';
import type { Exam } from '#records/exams/exam.ts';
import type { Granted } from '../../access/rules.ts';
import type { Call } from '../../http/call.ts';
import type { Reply } from '../../http/reply.ts';
import { Tabs } from '../../pages/tabs.tsx';
import { examTab } from './exam-layout.tsx';

const VIEWS = {
  'Scores and questions': { path: 'statistics', needs: 'read_reports' },
  'Typed answers': { path: 'answers', needs: 'view_all_grades' },
  Fairness: { path: 'fairness', needs: 'view_all_grades' },
  'Trace a leak': { path: 'trace', needs: 'view_all_grades' },
} as const;

/** A page under the Statistics tab. */
export function statisticsView(
  call: Call,
  { view, ...grant }: Granted<{ exam: Exam }> & { view: keyof typeof VIEWS },
  content: ComponentChildren,
): Reply {
  const tabs = Object.entries(VIEWS)
    .filter(([, { needs }]) => grant.actor.can(needs, grant.place))
    .map(([label, { path }]) => ({
      label,
      href: call.links.path(`/admin/exams/${grant.exam.id}/${path}`),
      isCurrent: label === view,
    }));
  return examTab(
    call,
    { ...grant, tab: 'Statistics' },
    <>
      <Tabs label="Statistics" tabs={tabs} />
      {content}
    </>,
  );
}
