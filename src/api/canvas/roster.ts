import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { findEnrollments } from '#tenancy/memberships/enrollments.ts';
import { listRoster } from '#tenancy/memberships/roster.ts';
import { theCourse } from '../access/locators.ts';
import {
  idsOf,
  referenceField,
  referenceInPath,
  userIdField,
  userOfRoot,
} from '../access/references.ts';
import { holding } from '../access/rules.ts';
import { requireSightOf, sightInCourse } from '../access/sight.ts';
import { idField, lineField } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { enrolledUserJson, EnrolledUserJson } from './enrollment-json.ts';
import {
  enrollmentStatesField,
  enrollmentTypesField,
  includeField,
  Sorted,
  userSearchOf,
} from './filters.ts';
import { listReply, manyOf, pageOf } from './lists.ts';
import { leftOut } from './unsupported.ts';

const Filters = Sorted.extend({
  enrollment_type: enrollmentTypesField,
  enrollment_role: manyOf(lineField(255)).optional(),
  enrollment_role_id: manyOf(idField).optional(),
  enrollment_state: enrollmentStatesField,
  user_ids: manyOf(userIdField).optional(),
  user_id: leftOut('ask for "user_ids[]", or for the one user'),
  section_ids: manyOf(referenceField('section')).optional(),
  include: includeField,
});

const rule = holding('read_roster', theCourse);

export const rosterRoutes = [
  ...['/courses/:course/users', '/courses/:course/search_users'].map((path) =>
    route(
      { method: 'get', path, rule, query: Filters, replies: { 200: z.array(EnrolledUserJson) } },
      async (call, { grant, query }) => {
        const { db } = call.core;
        const { actor, course } = grant;
        const rootId = course.instituteId;
        const { user_ids: users, section_ids: sections, enrollment_state: states } = query;
        const { enrollment_role: roles, enrollment_role_id: roleIds } = query;
        const sight = sightInCourse(grant);
        requireSightOf(sight, users ?? []);

        const filter = {
          ...userSearchOf(query, sight, 'name'),
          states,
          roles,
          roleIds,
          types: (roles ?? roleIds) ? undefined : query.enrollment_type,
          userIds: users && (await idsOf(call, actor, { kind: 'user', rootId }, users)),
          sectionIds: sections && (await idsOf(call, actor, { kind: 'section', rootId }, sections)),
        };
        const page = await listRoster(db, course, filter, pageOf(query));
        const userIds = page.items.map(({ id }) => id);
        const enrollments = query.include.includes('enrollments')
          ? await findEnrollments(db, { courseIds: [course.id], userIds, states })
          : undefined;
        return listReply(call, query, page, (user) =>
          enrolledUserJson(call, sight, user, enrollments),
        );
      },
    ),
  ),

  route(
    {
      method: 'get',
      path: '/courses/:course/users/:user',
      rule,
      query: z.object({ include: includeField }),
      replies: { 200: EnrolledUserJson },
    },
    async (call, { grant, query }) => {
      const { actor, course } = grant;
      const id = referenceInPath(call, 'user');
      const sight = sightInCourse(grant);
      requireSightOf(sight, [id]);
      const named = await userOfRoot(call, actor, { id, rootId: course.instituteId });
      const enrollments = await findEnrollments(call.core.db, {
        courseIds: [course.id],
        userIds: [named.id],
        states: ['active', 'inactive', 'completed'],
      });
      const { user } = found('user', enrollments[0]);
      const included = query.include.includes('enrollments') ? enrollments : undefined;
      return jsonReply(200, enrolledUserJson(call, sight, user, included));
    },
  ),
];
