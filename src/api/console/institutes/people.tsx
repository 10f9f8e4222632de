import type { VNode } from 'preact';
import { rootOf } from '#tenancy/access/authority.ts';
import type { Account } from '#tenancy/accounts/accounts.ts';
import { listUsers, type User } from '#tenancy/accounts/users.ts';
import { type Admin, listAdmins } from '#tenancy/memberships/admins.ts';
import { isAccountType } from '#tenancy/roles/catalogue.ts';
import { listRoles, type Role } from '#tenancy/roles/role.ts';
import { theAccount } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { managesSis, sightOfStaff } from '../../access/sight.ts';
import { route } from '../../http/route.ts';
import { SearchQuery } from '../exams/list.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Select } from '../parts/fields.tsx';
import { Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, SearchFilter, Table, WHOLE_LIST } from '../parts/table.tsx';
import { accountTab } from './account-layout.tsx';
import { ASSIGNABLE } from './roles.tsx';

export const peopleRoute = route(
  {
    method: 'get',
    path: '/admin/accounts/:account/people',
    rule: holding('read_roster', theAccount),
    query: SearchQuery,
  },
  async (call, { grant, query }) => {
    const { db } = call.core;
    const { actor, account } = grant;
    const root = rootOf(account.rootId);
    const sees = sightOfStaff(grant);
    return accountTab(
      call,
      { ...grant, tab: 'People' },
      <>
        {actor.can('manage_account_memberships', account) && (
          <Admins
            account={account}
            admins={(await listAdmins(db, account, {}, WHOLE_LIST)).items}
            roles={(await listRoles(db, account, ASSIGNABLE, WHOLE_LIST)).items}
          />
        )}
        {actor.can('manage_user_logins', root) && (
          <Panel title="Add a person">
            <ApiForm
              canvas
              calls={`POST /accounts/${account.id}/users`}
              says="They are added. Give them a role, and a password link."
              button="Add"
              class="row"
            >
              <Field label="Name" name="user[name]" required />
              <Field label="Email" name="pseudonym[unique_id]" type="email" required />
              {managesSis(grant) && <Field label="SIS id" name="pseudonym[sis_user_id]" />}
            </ApiForm>
          </Panel>
        )}
        <Panel title="Everyone">
          <SearchFilter label="Name or email" search={query.search} />
          <PagedTable
            label="People"
            page={query.page}
            empty="No one was found."
            found={await listUsers(db, account, { search: query.search, sees }, rowsOf(query))}
            columns={{
              Name: ({ name }) => name,
              Email: ({ email, login }) => email ?? login,
              'SIS id': sees.sisIds && (({ sisUserId }) => sisUserId),
              Details: actor.can('manage_user_logins', root) && ((user) => <Details user={user} />),
              Password:
                actor.can('become_user', root) &&
                (({ id }) => (
                  <ApiForm
                    calls={`POST /users/${id}/password-link`}
                    reveals={{ url: 'Send them this link. It works once' }}
                    button="Make a link"
                    look="small"
                  />
                )),
              Data:
                actor.can('manage_user_logins', root) &&
                actor.can('manage_grades', root) &&
                (({ id, name }) => (
                  <ApiForm
                    calls={`DELETE /users/${id}`}
                    confirms={`Erase ${name}, with all their attempts, marks and comments? This cannot be undone.`}
                    says="Their data is erased."
                    button="Erase"
                    look="small"
                  />
                )),
            }}
          />
        </Panel>
      </>,
    );
  },
);

function Details({ user }: { user: User }): VNode {
  return (
    <details>
      <summary>Change email</summary>
      <ApiForm
        calls={`PATCH /users/${user.id}`}
        says="The email is changed."
        button="Change"
        look="small"
      >
        <Field
          label={`New email of ${user.name}`}
          name="email"
          type="email"
          value={user.email ?? ''}
          required
        />
      </ApiForm>
    </details>
  );
}

function Admins({
  account,
  admins,
  roles,
}: {
  account: Account;
  admins: Admin[];
  roles: Role[];
}): VNode {
  const path = `/accounts/${account.id}/admins` as const;
  return (
    <Panel title="Admins">
      <Table
        label="Admins"
        rows={admins}
        empty="This account has no admin of its own."
        columns={{
          Name: ({ user }) => user.name,
          Role: ({ roleId, roleName }) => roles.find(({ id }) => id === roleId)?.label ?? roleName,
          Action: ({ user, roleId }) => (
            <ApiForm
              canvas
              calls={`DELETE ${path}/${user.id}?role_id=${roleId}`}
              confirms={`Take this role from ${user.name}?`}
              button="Remove"
              look="small"
            />
          ),
        }}
      />
      <ApiForm
        canvas
        calls={`POST ${path}`}
        says="They are appointed."
        button="Appoint"
        class="row"
      >
        <Field label="Email or login" name="user_id" data-prefix="sis_login_id:" required />
        <Select
          label="Role"
          name="role_id"
          options={roles
            .filter(({ baseType }) => isAccountType(baseType))
            .map(({ id, label }) => [id, label])}
        />
      </ApiForm>
    </Panel>
  );
}
