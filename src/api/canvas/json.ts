import { z } from 'zod';
import type { Authority } from '#tenancy/access/authority.ts';
import type { Account } from '#tenancy/accounts/accounts.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import type { User } from '#tenancy/accounts/users.ts';
import { seesSisIds, type Sight } from '../access/sight.ts';
import { clearable, lineField } from '../http/input.ts';

export const sisIdField = clearable(lineField(255)).optional();

export const Time = z.string().meta({ format: 'date-time' });

/** Canvas writes whole seconds. */
export function time(moment: Date): string;
export function time(moment: Date | null): string | null;
export function time(moment: Date | null): string | null {
  return moment && moment.toISOString().replace(/\.\d+Z$/, 'Z');
}

export const AccountJson = z
  .object({
    id: z.int(),
    name: z.string(),
    parent_account_id: z.int().nullable(),
    root_account_id: z.int().nullable(),
    sis_account_id: z.string().nullable().optional(),
    workflow_state: z.literal('active'),
  })
  .meta({ id: 'CanvasAccount' });
export type AccountJson = z.infer<typeof AccountJson>;

export function accountJson(account: Account, actor: Authority): AccountJson {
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

export const CourseJson = z
  .object({
    id: z.int(),
    name: z.string(),
    course_code: z.string(),
    account_id: z.int(),
    root_account_id: z.int(),
    sis_course_id: z.string().nullable().optional(),
    workflow_state: z.literal('available'),
    created_at: Time,
  })
  .meta({ id: 'CanvasCourse' });
export type CourseJson = z.infer<typeof CourseJson>;

export function courseJson(course: Course, actor: Authority): CourseJson {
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

export const UserJson = z
  .object({
    id: z.int(),
    name: z.string(),
    short_name: z.string(),
    sortable_name: z.string(),
    created_at: Time,
    login_id: z.string().nullable().optional(),
    email: z.string().nullable().optional(),
    sis_user_id: z.string().nullable().optional(),
  })
  .meta({ id: 'CanvasUser' });
export type UserJson = z.infer<typeof UserJson>;

export function userJsonIn({ logins, sisIds }: Sight, user: User): UserJson {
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
export function userJson(user: User): UserJson {
  return userJsonIn({ logins: true, sisIds: false }, user);
}
