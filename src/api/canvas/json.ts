import type { Authority } from '#tenancy/access/authority.ts';
import type { Account } from '#tenancy/accounts/accounts.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import type { User } from '#tenancy/accounts/users.ts';
import { seesSisIds, type Sight } from '../access/sight.ts';
import { clearable, lineField } from '../http/input.ts';

export const sisIdField = clearable(lineField(255)).optional();

/** Canvas writes whole seconds. */
export function time(moment: Date | null): string | null {
  return moment && moment.toISOString().replace(/\.\d+Z$/, 'Z');
}

export function accountJson(account: Account, actor: Authority): object {
  const { id, name, parentId, rootId, sisAccountId } = account;
  // The permission that sets an account's SIS id shows it too.
  const seesSisId =
    seesSisIds({ actor, place: account }) || actor.can('manage_account_settings', account);
  return {
    id,
    name,
    parent_account_id: parentId,
    root_account_id: parentId === null ? null : rootId,
    ...(seesSisId && { sis_account_id: sisAccountId }),
    workflow_state: 'active',
  };
}

export function courseJson(course: Course, actor: Authority): object {
  return {
    id: course.id,
    name: course.name,
    course_code: course.courseCode ?? course.name,
    account_id: course.accountId,
    root_account_id: course.instituteId,
    ...(seesSisIds({ actor, place: course }) && { sis_course_id: course.sisCourseId }),
    workflow_state: 'available',
    created_at: time(course.createdAt),
  };
}

export function userJsonIn({ logins, sisIds }: Sight, user: User): object {
  return {
    id: user.id,
    name: user.name,
    short_name: user.shortName ?? user.name,
    sortable_name: user.sortableName ?? user.name,
    created_at: time(user.createdAt),
    ...(logins && { login_id: user.login ?? user.email, email: user.email }),
    ...(sisIds && { sis_user_id: user.sisUserId }),
  };
}

/** With the login, and without the SIS id. */
export function userJson(user: User): object {
  return userJsonIn({ logins: true, sisIds: false }, user);
}
