import type { ComponentChildren } from 'preact';
import { type Account, SITE_ACCOUNT_ID } from '#tenancy/accounts/accounts.ts';
import type { Granted } from '../../access/rules.ts';
import type { Call } from '../../http/call.ts';
import type { Reply } from '../../http/reply.ts';
import { Tabs } from '../../pages/tabs.tsx';
import { consolePage, Link } from '../parts/layout.tsx';

type AccountGrant = Granted<{ account: Account }>;

/** The tabs that a user's roles open in an account, with their paths. */
export function accountTabs({ actor, account }: AccountGrant): [string, string][] {
  const { id, parentId } = account;
  const isInstitute = parentId === null && id !== SITE_ACCOUNT_ID;
  const tabs: [string, string, boolean][] = [
    [
      'Integration',
      `/admin/institutes/${id}`,
      isInstitute && actor.can('manage_developer_keys', account),
    ],
    [
      'LTI',
      `/admin/institutes/${id}/lti`,
      isInstitute && actor.can('manage_developer_keys', account),
    ],
    [
      'Courses',
      `/admin/accounts/${id}/courses`,
      id !== SITE_ACCOUNT_ID && actor.can('read_course_list', account),
    ],
    ['People', `/admin/accounts/${id}/people`, actor.can('read_roster', account)],
    ['Roles', `/admin/accounts/${id}/roles`, actor.can('manage_role_overrides', account)],
  ];
  return tabs.filter(([, , isOpen]) => isOpen).map(([label, path]) => [label, path]);
}

export function accountTab(
  call: Call,
  grant: AccountGrant & { tab: string },
  content: ComponentChildren,
): Reply {
  const { actor, account } = grant;
  const tabs = accountTabs(grant).map(([label, path]) => ({
    label,
    href: call.links.path(path),
    isCurrent: label === grant.tab,
  }));
  const above = (
    <>
      <Link to="/admin/accounts">Institutes</Link> / <bdi>{account.name}</bdi>
    </>
  );
  return consolePage(
    call,
    { actor, section: 'Institutes', title: account.name, above },
    <>
      <Tabs label="This account" tabs={tabs} />
      {content}
    </>,
  );
}
