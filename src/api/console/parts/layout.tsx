import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { type Authority, SITE } from '#tenancy/access/authority.ts';
import type { Permission } from '#tenancy/roles/catalogue.ts';
import type { Call } from '../../http/call.ts';
import type { Reply } from '../../http/reply.ts';
import type { Links } from '../../links.ts';
import { page } from '../../pages/page.tsx';
import { HealthBanner } from './health-banner.tsx';

const CurrentCall = createContext<Call | undefined>(undefined);

export function useCall(): Call {
  const call = useContext(CurrentCall);
  if (!call) throw new TypeError('A part of the console stands outside consolePage.');
  return call;
}

export function useLinks(): Links {
  return useCall().links;
}

export function Link({ to, children }: { to: string; children: ComponentChildren }): VNode {
  return <a href={useLinks().path(to)}>{children}</a>;
}

export const EXAM_PERMISSIONS: Permission[] = [
  'manage_assignments',
  'view_all_grades',
  'manage_grades',
  'read_reports',
  'moderate_forum',
];

type Section = 'Exams' | 'Courses' | 'Institutes' | 'Deliveries' | 'Audit log' | 'Queues';

/** The sections that a user's roles open, with their paths. */
export function sectionsOf(actor: Authority): [Section, string][] {
  const root = { path: [actor.user.rootAccountId] };
  const isAdmin = actor.isSiteAdmin || actor.memberships.some(({ courseId }) => !courseId);
  const sections: [Section, string, boolean][] = [
    ['Exams', '/admin/exams', EXAM_PERMISSIONS.some((each) => actor.canSomewhere(each))],
    ['Courses', '/admin/courses', actor.canSomewhere('manage_students')],
    ['Institutes', '/admin/accounts', isAdmin],
    ['Deliveries', '/admin/deliveries', actor.can('manage_developer_keys', root)],
    ['Audit log', '/admin/audit-log', actor.can('manage_account_settings', root)],
    ['Queues', '/admin/queues', actor.can('manage_jobs', SITE)],
  ];
  return sections.filter(([, , isOpen]) => isOpen).map(([section, path]) => [section, path]);
}

export interface Heading {
  actor: Authority;
  section?: Section;
  title: string;
  /** What the page belongs to. */
  above?: ComponentChildren;
}

export function consolePage(
  call: Call,
  { actor, section, title, above }: Heading,
  content: ComponentChildren,
): Reply {
  const { links } = call;
  const sections = sectionsOf(actor);
  return page(
    { links, title: `${title} · Gradeline`, audience: 'admin', script: 'console.js' },
    <CurrentCall.Provider value={call}>
      <header class="masthead">
        <strong>Gradeline</strong>
        <nav aria-label="Sections">
          {sections.map(([name, path]) => (
            <a href={links.path(path)} aria-current={name === section ? 'true' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <form method="post" action={links.path('/admin/sign-out')}>
          <Link to="/admin/profile">{actor.user.name}</Link>
          <button class="plain">Sign out</button>
        </form>
      </header>
      <main class="console">
        {sections.length > 0 && <HealthBanner health={call.core.health} />}
        <noscript>
          <p class="notice bad">The console needs JavaScript to change anything.</p>
        </noscript>
        <div>
          {above && <p class="quiet above">{above}</p>}
          <h1>{title}</h1>
        </div>
        {content}
      </main>
      <p class="toast" role="status" />
    </CurrentCall.Provider>,
  );
}

export function Panel({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="sheet panel" aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}
