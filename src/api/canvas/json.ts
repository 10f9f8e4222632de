import type { Account } from '#tenancy/accounts/accounts.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import type { User } from '#tenancy/accounts/users.ts';

/** Canvas writes whole seconds. */
export function time(moment: Date | null): string | null {
  return moment && moment.toISOString().replace(/\.\d+Z$/, 'Z');
}

export function accountJson({ id, name, parentId, rootId, sisAccountId }: Account): object {
  return {
    id,
    name,
    parent_account_id: parentId,
    root_account_id: parentId === null ? null : rootId,
    sis_account_id: sisAccountId,
    workflow_state: 'active',
  };
}

export function courseJson(course: Course): object {
  return {
    id: course.id,
    name: course.name,
    course_code: course.courseCode ?? course.name,
    account_id: course.accountId,
    root_account_id: course.instituteId,
    workflow_state: 'available',
    created_at: time(course.createdAt),
  };
}

/** What a classmate may see. */
export function briefUserJson({ id, name, createdAt }: User): object {
  return { id, name, short_name: name, sortable_name: name, created_at: time(createdAt) };
}

export function userJson(user: User): object {
  return { ...briefUserJson(user), login_id: user.login ?? user.email, email: user.email };
}
