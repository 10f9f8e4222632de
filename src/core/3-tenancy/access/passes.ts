import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { User } from '../accounts/users.ts';
import type { Permission } from '../roles/catalogue.ts';
import { resolvePermission } from '../roles/resolve.ts';
import { Role, selectRoles } from '../roles/role.ts';

/** A role in one exam and in nothing around it, as an LMS's instructor has after a launch. */
const Pass = Role.extend({
  examId: z.int(),
  courseId: z.int(),
  path: IdsColumn,
  mayEdit: z.boolean(),
});
export type Pass = z.infer<typeof Pass>;

/** The others reach beyond the exam, such as to the institute's students. */
const LENT: Permission[] = ['view_all_grades', 'manage_grades', 'read_reports', 'moderate_forum'];

export function passesOf(db: Queryable, user: User): Promise<Pass[]> {
  return db.all(
    Pass,
    sql`select role.*, p.exam_id, p.course_id, p.may_edit, a.path
        from standing_passes p join courses c on c.id = p.course_id join accounts a on a.id = c.account_id
        cross join lateral (${selectRoles(user.rootAccountId)} where r.id = p.role_id) role
        where p.user_id = ${user.id}`,
  );
}

export function lends(pass: Pass, permission: Permission): boolean {
  const isLent = LENT.includes(permission) || (pass.mayEdit && permission === 'manage_assignments');
  return isLent && resolvePermission(pass, permission, pass.path).here;
}
