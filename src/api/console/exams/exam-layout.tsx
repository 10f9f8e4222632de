import type { ComponentChildren } from 'preact';
import type { Authority, Place } from '#tenancy/access/authority.ts';
import type { Permission } from '#tenancy/roles/catalogue.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { Granted } from '../../access/rules.ts';
import type { Call } from '../../http/call.ts';
import type { Reply } from '../../http/reply.ts';
import { Tabs } from '../../pages/tabs.tsx';
import { consolePage, Link } from '../parts/layout.tsx';

export const EXAM_PATH = '/admin/exams/:exam';

const TABS = {
  Overview: { path: '', needs: [] },
  Questions: { path: '/questions', needs: ['manage_assignments'] },
  Room: { path: '/room', needs: ['view_all_grades'] },
  Attempts: { path: '/attempts', needs: ['view_all_grades'] },
  Batches: { path: '/batches', needs: ['manage_students', 'manage_grades'] },
  Marking: { path: '/marking', needs: ['manage_grades'] },
  Accommodations: { path: '/accommodations', needs: ['manage_grades'] },
  Statistics: { path: '/statistics', needs: ['read_reports'] },
  Regrades: { path: '/regrades', needs: ['manage_grades'] },
  Comments: { path: '/comments', needs: ['moderate_forum'] },
} satisfies Record<string, { path: string; needs: Permission[] }>;

export function tabsOpenTo(actor: Authority, place: Place): { label: string; path: string }[] {
  return Object.entries(TABS)
    .filter(([, { needs }]) => needs.every((each) => actor.can(each, place)))
    .map(([label, { path }]) => ({ label, path }));
}

/** A page under one of an exam's tabs. */
export function examTab(
  call: Call,
  { actor, place, exam, tab }: Granted<{ exam: Exam }> & { tab: keyof typeof TABS },
  content: ComponentChildren,
): Reply {
  const tabs = tabsOpenTo(actor, place).map(({ label, path }) => ({
    label,
    href: call.links.path(`/admin/exams/${exam.id}${path}`),
    isCurrent: label === tab,
  }));
  const above = (
    <>
      <Link to="/admin/exams">Exams</Link> / <bdi>{exam.title}</bdi>
    </>
  );
  return consolePage(
    call,
    { actor, section: 'Exams', title: exam.title, above },
    <>
      <Tabs label="This exam" tabs={tabs} />
      {content}
    </>,
  );
}

/** In Canvas's API. */
export function quizPath({ courseId, id }: Exam): `/${string}` {
  return `/courses/${courseId}/quizzes/${id}`;
}
