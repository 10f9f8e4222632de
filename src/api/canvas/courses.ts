import { z } from 'zod';
import {
  createCourse,
  listCoursesIn,
  listCoursesOf,
  updateCourse,
} from '#tenancy/accounts/courses.ts';
import { theAccount, theCourse } from '../access/locators.ts';
import { type Granted, holding, onlyIf, signedIn } from '../access/rules.ts';
import { lineField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { courseJson } from './json.ts';
import { listReply, Paged, pageOf } from './lists.ts';
import { heldPermissions, PermissionNames } from './role-json.ts';

const Fields = z.object({
  course: z
    .object({ name: lineField(255), course_code: lineField(255) })
    .partial()
    .default({}),
});

export const IN_COURSE = 'an enrolment, or the permission read_course_content,';

export function isInCourse({ actor, place }: Granted<object>): boolean {
  const isEnrolled = actor.memberships.some(
    ({ courseId }) => courseId && courseId === place.courseId,
  );
  return isEnrolled || actor.can('read_course_content', place);
}

const inCourse = onlyIf(IN_COURSE, theCourse, isInCourse);

export const courseRoutes = [
  route(
    { method: 'get', path: '/courses', rule: signedIn, query: Paged },
    async (call, { grant, query }) => {
      const page = await listCoursesOf(call.core.db, grant.actor.userId, pageOf(query));
      return listReply(call, query, page, courseJson);
    },
  ),

  route({ method: 'get', path: '/courses/:course', rule: inCourse }, (_, { grant }) =>
    json(200, courseJson(grant.course)),
  ),

  route(
    {
      method: 'put',
      path: '/courses/:course',
      rule: holding('manage_courses', theCourse),
      body: Fields,
    },
    async ({ core }, { grant, body: { course } }) => {
      const changes = { name: course.name, courseCode: course.course_code };
      return json(200, courseJson(await updateCourse(core, grant.course, changes)));
    },
  ),

  route(
    { method: 'get', path: '/courses/:course/permissions', rule: inCourse, query: PermissionNames },
    (_, { grant, query }) => json(200, heldPermissions(grant, query)),
  ),

  route(
    {
      method: 'get',
      path: '/accounts/:account/courses',
      rule: holding('read_course_list', theAccount),
      query: Paged,
    },
    async (call, { grant, query }) => {
      const page = await listCoursesIn(call.core.db, grant.account, pageOf(query));
      return listReply(call, query, page, courseJson);
    },
  ),

  route(
    {
      method: 'post',
      path: '/accounts/:account/courses',
      rule: holding('manage_courses', theAccount),
      body: Fields,
    },
    async ({ core }, { grant, body: { course } }) => {
      const settings = { name: course.name ?? 'Unnamed Course', courseCode: course.course_code };
      return json(200, courseJson(await createCourse(core.db, grant.account, settings)));
    },
  ),
];
