import type { VNode } from 'preact';
import type { Page } from '#platform/db/pages.ts';
import { listCoursesWithin } from '#tenancy/access/reach.ts';
import { getAccount } from '#tenancy/accounts/accounts.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import { listEnrollments } from '#tenancy/memberships/enrollments.ts';
import { isAccountType } from '#tenancy/roles/catalogue.ts';
import { listRoles } from '#tenancy/roles/role.ts';
import { theCourse } from '../../access/locators.ts';
import { holding, holdingSomewhere } from '../../access/rules.ts';
import { ListQuery } from '../../admin/lists.ts';
import { permissionToManage } from '../../canvas/enrollments.ts';
import { route } from '../../http/route.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Select } from '../parts/fields.tsx';
import { consolePage, Link, Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, WHOLE_LIST } from '../parts/table.tsx';
import { ASSIGNABLE } from './roles.tsx';

export function CourseTable({ found, page }: { found: Page<Course>; page: number }): VNode {
  return (
    <PagedTable
      label="Courses"
      found={found}
      page={page}
      empty="There is no course."
      columns={{
        Course: ({ id, name }) => <Link to={`/admin/courses/${id}`}>{name}</Link>,
        Institute: ({ instituteName }) => instituteName,
      }}
    />
  );
}

export const courseRoutes = [
  route(
    {
      method: 'get',
      path: '/admin/courses',
      rule: holdingSomewhere('manage_students'),
      query: ListQuery,
    },
    async (call, { grant: { actor, reach }, query }) =>
      consolePage(
        call,
        { actor, section: 'Courses', title: 'Courses' },
        <div class="sheet panel">
          <CourseTable
            found={await listCoursesWithin(call.core.db, reach, rowsOf(query))}
            page={query.page}
          />
        </div>,
      ),
  ),

  route(
    {
      method: 'get',
      path: '/admin/courses/:course',
      rule: holding(['manage_students', 'manage_admin_users'], theCourse),
      query: ListQuery,
    },
    async (call, { grant: { actor, course }, query }) => {
      const { db } = call.core;
      const { items } = await listRoles(
        db,
        await getAccount(db, course.accountId),
        ASSIGNABLE,
        WHOLE_LIST,
      );
      const roles = items.filter(
        ({ baseType }) =>
          !isAccountType(baseType) && actor.can(permissionToManage(baseType), course),
      );
      const path = `/courses/${course.id}/enrollments` as const;
      return consolePage(
        call,
        { actor, section: 'Courses', title: course.name, above: course.instituteName },
        <>
          <Panel title="Enrol someone">
            <ApiForm
              canvas
              calls={`POST ${path}`}
              says="They are enrolled."
              button="Enrol"
              class="row"
            >
              <Field
                label="Email or login"
                name="enrollment[user_id]"
                data-prefix="sis_login_id:"
                required
              />
              <Select
                label="Role"
                name="enrollment[role_id]"
                options={roles.map(({ id, label }) => [id, label])}
              />
            </ApiForm>
            <p class="quiet">
              An admin adds new people to the institute. A student’s first launch enrols them.
            </p>
          </Panel>
          <Panel title="Enrolments">
            <PagedTable
              label="Enrolments"
              page={query.page}
              empty="No one is enrolled."
              found={await listEnrollments(db, course, { states: ['active'] }, rowsOf(query))}
              columns={{
                Name: ({ user }) => user.name,
                Email: ({ user }) => user.email ?? user.login,
                Role: ({ roleName }) => roleName.replace(/Enrollment$/, ''),
                Section: ({ sectionName }) => sectionName,
                Action: ({ id, baseType, user }) =>
                  actor.can(permissionToManage(baseType), course) && (
                    <ApiForm
                      canvas
                      calls={`DELETE ${path}/${id}`}
                      confirms={`End the enrolment of ${user.name}?`}
                      button="End"
                      look="small"
                    />
                  ),
              }}
            />
          </Panel>
        </>,
      );
    },
  ),
];
