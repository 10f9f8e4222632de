import type { VNode } from 'preact';
import type { Account } from '#tenancy/accounts/accounts.ts';
import { ENROLLMENT_TYPES, type Permission } from '#tenancy/roles/catalogue.ts';
import { resolvePermission } from '#tenancy/roles/resolve.ts';
import { listRoles, type Role } from '#tenancy/roles/role.ts';
import { theAccount } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { route } from '../../http/route.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden, Select } from '../parts/fields.tsx';
import { Panel } from '../parts/layout.tsx';
import { WHOLE_LIST } from '../parts/table.tsx';
import { accountTab } from './account-layout.tsx';

export const ASSIGNABLE: Parameters<typeof listRoles>[2] = {
  states: ['built_in', 'active'],
  showsInherited: true,
};

/** The permissions that open something here. Canvas's others are left to its API. */
const ROWS: [Permission, string][] = [
  ['manage_assignments', 'Upload and set up exams'],
  ['view_all_grades', 'See attempts and results'],
  ['manage_grades', 'Mark, extend and regrade'],
  ['read_reports', 'See statistics'],
  ['read_forum', 'Read comments'],
  ['post_to_forum', 'Write comments'],
  ['moderate_forum', 'Answer and hide comments'],
  ['read_roster', 'See people'],
  ['manage_students', 'Enrol students'],
  ['manage_admin_users', 'Enrol staff'],
  ['read_course_list', 'List courses'],
  ['read_course_content', 'Read any course'],
  ['manage_courses', 'Add and change courses'],
  ['manage_user_logins', 'Add and change people'],
  ['become_user', 'Act as others, and make their password links'],
  ['manage_account_memberships', 'Appoint admins'],
  ['manage_role_overrides', 'Change roles'],
  ['manage_account_settings', 'Change the account, and read the audit log'],
  ['manage_developer_keys', 'Manage secrets, webhooks and deliveries'],
  ['manage_jobs', 'Watch the queues'],
  ['site_admin', 'Use this role in every institute'],
];

const BASES: [string, string][] = [
  ['AccountMembership', 'Admin, with no permissions'],
  ...ENROLLMENT_TYPES.map((type): [string, string] => [
    type,
    type.replace('Enrollment', '').replace('Ta', 'TA'),
  ]),
];

export const rolesRoute = route(
  {
    method: 'get',
    path: '/admin/accounts/:account/roles',
    rule: holding('manage_role_overrides', theAccount),
  },
  async (call, { grant }) => {
    const { account } = grant;
    const { items: roles } = await listRoles(call.core.db, account, ASSIGNABLE, WHOLE_LIST);
    return accountTab(
      call,
      { ...grant, tab: 'Roles' },
      <>
        <Panel title="Permissions">
          <p class="quiet">
            A change holds at once, here and in the accounts below. A grey box is locked above, or
            is not for that role.
          </p>
          <div class="matrix">
            <table>
              <thead>
                <tr>
                  <th scope="col">Permission</th>
                  {roles.map(({ label }) => (
                    <th scope="col">{label}</th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {ROWS.map(([permission, caption]) => (
                  <tr>
                    <th scope="row" title={permission}>
                      {caption}
                    </th>
                    {roles.map((role) => (
                      <td>
                        <Cell {...{ account, role, permission, caption }} />
                      </td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        </Panel>
        <Panel title="New role">
          <ApiForm
            canvas
            calls={`POST /accounts/${account.id}/roles`}
            says="The role is added."
            button="Add the role"
            class="row"
          >
            <Field label="Name" name="label" required />
            <Select label="Starts as" name="base_role_type" options={BASES} />
          </ApiForm>
        </Panel>
      </>,
    );
  },
);

function Cell({
  account,
  role,
  permission,
  caption,
}: {
  account: Account;
  role: Role;
  permission: Permission;
  caption: string;
}): VNode {
  const { here, locked, readonly } = resolvePermission(role, permission, account.path);
  const flag = (name: string): string => `permissions[${permission}][${name}]`;
  const box = (
    <input
      type="checkbox"
      name={flag('enabled')}
      value="1"
      checked={here}
      disabled={readonly}
      autocomplete="off"
      aria-label={`${role.label}: ${caption}`}
    />
  );
  if (readonly) return box;
  // Of two values the last counts, so a box that is not ticked leaves the hidden no.
  return (
    <ApiForm
      canvas
      calls={`PUT /accounts/${account.id}/roles/${role.id}`}
      says="The permission is saved."
      class=""
    >
      <Hidden values={{ [flag('explicit')]: 1, [flag('locked')]: locked, [flag('enabled')]: 0 }} />
      {box}
    </ApiForm>
  );
}
