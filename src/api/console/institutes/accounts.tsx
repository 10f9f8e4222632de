import type { VNode } from 'preact';
import type { Authority } from '#tenancy/access/authority.ts';
import {
  type Account,
  listAccountsOf,
  listRootAccounts,
  listSubAccounts,
} from '#tenancy/accounts/accounts.ts';
import { listCoursesIn } from '#tenancy/accounts/courses.ts';
import { theAccount } from '../../access/locators.ts';
import { holding, signedIn } from '../../access/rules.ts';
import { ListQuery } from '../../admin/lists.ts';
import { route } from '../../http/route.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, TextArea } from '../parts/fields.tsx';
import { consolePage, Link, Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, Table, WHOLE_LIST } from '../parts/table.tsx';
import { accountTab, accountTabs } from './account-layout.tsx';
import { CourseTable } from './courses.tsx';

export const ORIGINS_HINT =
  'Where results may be sent, one to a line, such as https://school.example.';

export const accountRoutes = [
  route(
    { method: 'get', path: '/admin/accounts', rule: signedIn, query: ListQuery },
    async (call, { grant: { actor }, query }) => {
      const { db } = call.core;
      const accounts = await (actor.isSiteAdmin
        ? listRootAccounts(db, rowsOf(query))
        : listAccountsOf(db, actor.userId, rowsOf(query)));
      return consolePage(
        call,
        { actor, section: 'Institutes', title: 'Institutes' },
        <>
          <div class="sheet panel">
            <PagedTable
              label="Accounts"
              found={accounts}
              page={query.page}
              empty="You are an admin of no account."
              columns={columnsFor(actor)}
            />
          </div>
          {actor.isSiteAdmin && (
            <Panel title="New institute">
              <ApiForm
                calls="POST /institutes"
                reveals={{ key: 'Key', secret: 'Secret, which is shown only now' }}
                button="Add the institute"
                look="primary"
              >
                <Field label="Name" name="name" required />
                <TextArea
                  label="Callback origins"
                  name="callback_origins"
                  hint={ORIGINS_HINT}
                  data-lines
                />
              </ApiForm>
            </Panel>
          )}
        </>,
      );
    },
  ),

  route(
    {
      method: 'get',
      path: '/admin/accounts/:account/courses',
      rule: holding('read_course_list', theAccount),
      query: ListQuery,
    },
    async (call, { grant, query }) => {
      const { db } = call.core;
      const { actor, account } = grant;
      const children = await listSubAccounts(db, account, { isRecursive: false }, WHOLE_LIST);
      return accountTab(
        call,
        { ...grant, tab: 'Courses' },
        <>
          <Panel title="Courses">
            <CourseTable
              found={await listCoursesIn(db, account, rowsOf(query))}
              page={query.page}
            />
            {actor.can('manage_courses', account) && (
              <ApiForm
                canvas
                calls={`POST /accounts/${account.id}/courses`}
                button="Add the course"
                class="row"
              >
                <Field label="New course" name="course[name]" required />
              </ApiForm>
            )}
          </Panel>
          <Panel title="Sub-accounts">
            <Table
              label="Sub-accounts"
              rows={children.items}
              empty="There are none. One can hold a faculty’s courses, with admins of its own."
              columns={columnsFor(actor)}
            />
            {actor.can('manage_account_settings', account) && (
              <ApiForm
                canvas
                calls={`POST /accounts/${account.id}/sub_accounts`}
                button="Add the sub-account"
                class="row"
              >
                <Field label="New sub-account" name="account[name]" required />
              </ApiForm>
            )}
          </Panel>
        </>,
      );
    },
  ),
];

function columnsFor(actor: Authority): Record<string, (account: Account) => VNode | string> {
  return {
    Name: ({ name }) => name,
    Pages: (account) => (
      <span class="actions">
        {accountTabs({ actor, account, place: account }).map(([label, path]) => (
          <Link to={path}>{label}</Link>
        ))}
      </span>
    ),
  };
}
