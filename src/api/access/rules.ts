import { z } from 'zod';
import { type Authority, lacking, type Place, rootOf } from '#tenancy/access/authority.ts';
import { type Reach, reachOf } from '#tenancy/access/reach.ts';
import type { Permission } from '#tenancy/roles/catalogue.ts';
import type { Call } from '../http/call.ts';
import { idField, parseInput } from '../http/input.ts';
import type { Rule } from '../http/route.ts';
import { authenticate } from './authenticate.ts';

/** Finds what a request is about, and the place whose roles govern it. */
export type Locator<Found> = (call: Call, actor: Authority) => Promise<Found & { place: Place }>;

export type Granted<Found> = Found & { actor: Authority; place: Place };

/** For routes that show a user only what is their own. */
export const signedIn: Rule<{ actor: Authority }> = {
  name: 'any user',
  check: async (call) => ({ actor: await authenticate(call) }),
};

/** Admits a user who passes a test at what the locator finds. */
export function onlyIf<Found>(
  name: string,
  locate: Locator<Found>,
  isAllowed: (grant: Granted<Found>, call: Call) => boolean | Promise<boolean>,
): Rule<Granted<Found>> {
  return {
    name,
    async check(call) {
      const actor = await authenticate(call);
      const grant = { ...(await locate(call, actor)), actor };
      if (!(await isAllowed(grant, call))) throw lacking(name);
      return grant;
    },
  };
}

/** Admits a user who holds the permission, or any one of several. */
export function holding<Found>(
  permissions: Permission | Permission[],
  locate: Locator<Found>,
): Rule<Granted<Found>> {
  const any = [permissions].flat();
  return onlyIf(nameOf(any), locate, ({ actor, place }) =>
    any.some((each) => actor.can(each, place)),
  );
}

/** False for one who has only a pass to an exam, and so knows only that exam's students. */
export function managesCourse({ actor, place }: Granted<object>): boolean {
  return actor.can('manage_grades', { ...place, examId: undefined });
}

/** For a list, which is cut down to the courses in which the user holds one of the permissions. */
export function holdingSomewhere(
  ...permissions: Permission[]
): Rule<{ actor: Authority; reach: Reach }> {
  return {
    name: nameOf(permissions),
    async check(call) {
      const actor = await authenticate(call);
      const reach = await reachOf(call.core.db, actor, ...permissions);
      if (!reach) throw lacking(nameOf(permissions));
      return { actor, reach };
    },
  };
}

const InstituteFilter = z.object({ institute_id: idField.optional() });

/**
 * For a list of what belongs to whole institutes: the one named by `institute_id`, or else the user's
 * own. A site admin who names none gets them all, and no `instituteId`.
 */
export function holdingAtRoot(
  permission: Permission,
): Rule<{ actor: Authority; instituteId?: number }> {
  return {
    name: nameOf([permission]),
    async check(call) {
      const actor = await authenticate(call);
      const { institute_id: named } = parseInput(
        InstituteFilter,
        call.request.method === 'GET' ? call.query() : await call.body(),
      );
      if (named === undefined && actor.canEverywhere(permission)) return { actor };
      const instituteId = named ?? actor.user.rootAccountId;
      actor.require(permission, rootOf(instituteId));
      return { actor, instituteId };
    },
  };
}

function nameOf(permissions: Permission[]): string {
  return `the permission ${permissions.join(' or ')}`;
}
