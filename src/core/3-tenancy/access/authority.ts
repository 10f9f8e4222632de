import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { forbidden, type Refusal } from '#platform/errors.ts';
import { SITE_ACCOUNT_ID } from '../accounts/accounts.ts';
import { findUser, type User } from '../accounts/users.ts';
import type { Actor } from '../audit/audit.ts';
import { type Permission, PERMISSIONS } from '../roles/catalogue.ts';
import { resolvePermission } from '../roles/resolve.ts';
import { Role, selectRoles } from '../roles/role.ts';
import { lends, type Pass, passesOf } from './passes.ts';

/** The user of GRADELINE_ADMIN_TOKEN, whom no change to a role can lock out. */
export const FIRST_ADMIN: Actor = { userId: 1 };

/** An account, a course in it, or an exam in that. */
export interface Place {
  /** The ids of the accounts, from the root down. */
  path: readonly number[];
  courseId?: number | null;
  examId?: number;
}

export const SITE: Place = { path: [SITE_ACCOUNT_ID] };

export function rootOf(rootAccountId: number): Place {
  return { path: [rootAccountId] };
}

/** A role that a user holds in an account, or in a course. */
export interface Membership extends Place {
  role: Role;
}

/** Stands for any sub-account that has no overrides of its own. */
const SOME_CHILD = -1;

const MembershipRow = Role.extend({ path: IdsColumn, courseId: z.int().nullable() });

/** What one user may do, and where. */
export class Authority implements Actor {
  readonly userId: number;

  constructor(
    readonly user: User,
    readonly memberships: readonly Membership[],
    readonly realUserId?: number,
    readonly passes: readonly Pass[] = [],
  ) {
    this.userId = user.id;
  }

  can(permission: Permission, place: Place): boolean {
    if (this.userId === FIRST_ADMIN.userId) return true;
    if (place.path[0] !== this.user.rootAccountId) return this.canEverywhere(permission);
    return (
      this.memberships.some((membership) => grants(membership, permission, place)) ||
      this.passes.some((pass) => pass.examId === place.examId && lends(pass, permission))
    );
  }

  /** In every institute, as only a site admin can. An institute's overrides do not bind them. */
  canEverywhere(permission: Permission): boolean {
    if (this.userId === FIRST_ADMIN.userId) return true;
    const handsDown = ({ role }: Membership): boolean =>
      resolvePermission(role, permission, SITE.path).below;
    return this.isSiteAdmin && this.memberships.some(handsDown);
  }

  canSomewhere(permission: Permission): boolean {
    return (
      this.canEverywhere(permission) ||
      [...this.memberships, ...this.passes].some((place) => this.can(permission, place))
    );
  }

  require(permission: Permission, place: Place): void {
    if (!this.can(permission, place)) throw lacking(`the permission ${permission}`);
  }

  /** Whether the user holds any role in the course, or in the account or one above it. */
  isMemberOf(place: Place): boolean {
    return this.isSiteAdmin || this.memberships.some((membership) => covers(membership, place));
  }

  isStudentIn({ courseId }: Place): boolean {
    return this.memberships.some(
      (each) => each.courseId === courseId && each.role.baseType === 'StudentEnrollment',
    );
  }

  get isSiteAdmin(): boolean {
    return this.user.rootAccountId === SITE_ACCOUNT_ID && this.can('site_admin', SITE);
  }

  /** Whether the user can do all that an admin's membership allows. No one hands on more than that. */
  outranks(other: Membership): boolean {
    return [other.path, [...other.path, SOME_CHILD]].every((path) =>
      PERMISSIONS.every(
        (permission) => !grants(other, permission, { path }) || this.can(permission, { path }),
      ),
    );
  }

  /** Whether the user may act as another, or make that user's tokens. */
  mayBecome(other: Authority): boolean {
    if (other.userId === this.userId) return true;
    if (other.userId === FIRST_ADMIN.userId) return false;
    const appointments = other.memberships.filter(({ courseId }) => !courseId);
    return (
      this.can('become_user', rootOf(other.user.rootAccountId)) &&
      appointments.every((appointment) => this.outranks(appointment))
    );
  }
}

export function lacking(what: string): Refusal {
  return forbidden('missing_permission', `You lack ${what} here.`);
}

export async function findAuthority(
  db: Queryable,
  { userId, realUserId }: Actor,
): Promise<Authority | undefined> {
  const user = await findUser(db, userId);
  if (!user) return undefined;
  const rows = await db.all(
    MembershipRow,
    sql`select role.*, a.path, held.course_id
        from (
          select role_id, account_id, null::bigint as course_id from account_admins where user_id = ${userId}
          union all
          select e.role_id, c.account_id, c.id from enrollments e join courses c on c.id = e.course_id
          where e.user_id = ${userId} and e.state = 'active'
        ) held
        join accounts a on a.id = held.account_id
        cross join lateral (${selectRoles(user.rootAccountId)} where r.id = held.role_id) role`,
  );
  const memberships = rows.map(({ path, courseId, ...role }) => ({ path, courseId, role }));
  return new Authority(user, memberships, realUserId, await passesOf(db, user));
}

function covers({ path, courseId }: Membership, place: Place): boolean {
  return courseId
    ? courseId === place.courseId
    : path.every((id, depth) => place.path[depth] === id);
}

function grants(membership: Membership, permission: Permission, place: Place): boolean {
  if (!covers(membership, place)) return false;
  const { role, path } = membership;
  // A sub-account cannot take a permission from an admin who was appointed above it.
  const isHandedDown =
    path.length < place.path.length && resolvePermission(role, permission, path).below;
  return isHandedDown || resolvePermission(role, permission, place.path).here;
}
