import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { createCourse, updateCourse } from '#tenancy/accounts/courses.ts';
import { theAccount, theCourse } from '../access/locators.ts';
import { findId, type Reference, referenceField } from '../access/references.ts';
import { type Granted, holding, onlyIf } from '../access/rules.ts';
import { allowedSisId } from '../access/sight.ts';
import type { Api } from '../http/call.ts';
import { lineField, unlessEmpty } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { courseListRoutes } from './course-lists.ts';
import { courseJson, CourseJson, sisIdField } from './json.ts';
import { heldPermissions, HeldPermissionsJson, PermissionNames } from './role-json.ts';
import { leftOut, noDateLimit, only } from './unsupported.ts';

const ALWAYS_OPEN = 'a course is always open, and each exam is published by itself';
const byEnrolment = only(false, 'a course is only for those whom its staff or a launch enrols');
const noBlueprint = only(false, 'no course is copied to others');

const Fields = z.object({
  course: z
    .object({
      name: lineField(255).optional(),
      course_code: lineField(255).optional(),
      sis_course_id: sisIdField,
      account_id: unlessEmpty(referenceField('account')).optional(),
      restrict_enrollments_to_course_dates: noDateLimit,
      restrict_student_past_view: noDateLimit,
      restrict_student_future_view: noDateLimit,
      event: only('offer', ALWAYS_OPEN),
      workflow_state: only('available', ALWAYS_OPEN),
      is_public: byEnrolment,
      is_public_to_auth_users: byEnrolment,
      open_enrollment: byEnrolment,
      self_enrollment: byEnrolment,
      blueprint: noBlueprint,
      template: noBlueprint,
      hide_final_grades: only(false, 'each exam says when its scores are shown'),
      post_manually: only(false, 'each exam says when its scores are shown'),
      grading_standard_id: leftOut('a course has no grade of its own'),
    })
    .prefault({}),
  enroll_me: only(false, 'enrol the teacher once the course is made'),
});

async function refuseOtherAccount(
  api: Api,
  { actor, place }: Granted<object>,
  named: Reference | undefined,
): Promise<void> {
  if (named === undefined) return;
  const id = await findId(api, actor, { kind: 'account', rootId: place.path[0] }, named);
  if (id === place.path.at(-1)) return;
  throw invalid('bad_field', '"course.account_id" cannot move a course to another account.');
}

export const IN_COURSE = 'an enrolment, or the permission read_course_content,';

export function isInCourse({ actor, place }: Granted<object>): boolean {
  const isEnrolled = actor.memberships.some(
    ({ courseId }) => courseId && courseId === place.courseId,
  );
  return isEnrolled || actor.can('read_course_content', place);
}

const inCourse = onlyIf(IN_COURSE, theCourse, isInCourse);

export const courseRoutes = [
  ...courseListRoutes,

  route(
    { method: 'get', path: '/courses/:course', rule: inCourse, replies: { 200: CourseJson } },
    (_, { grant }) => jsonReply(200, courseJson(grant.course, grant.actor)),
  ),

  route(
    {
      method: 'put',
      path: '/courses/:course',
      rule: holding('manage_courses', theCourse),
      body: Fields,
      replies: { 200: CourseJson },
    },
    async (call, { grant, body: { course } }) => {
      await refuseOtherAccount(call, grant, course.account_id);
      const changed = await updateCourse(call.core, grant.course, {
        name: course.name,
        courseCode: course.course_code,
        sisCourseId: allowedSisId(grant, course.sis_course_id, grant.course.sisCourseId),
      });
      return jsonReply(200, courseJson(changed, grant.actor));
    },
  ),

  route(
    {
      method: 'get',
      path: '/courses/:course/permissions',
      rule: inCourse,
      query: PermissionNames,
      replies: { 200: HeldPermissionsJson },
    },
    (_, { grant, query }) => jsonReply(200, heldPermissions(grant, query)),
  ),

  route(
    {
      method: 'post',
      path: '/accounts/:account/courses',
      rule: holding('manage_courses', theAccount),
      body: Fields,
      replies: { 200: CourseJson },
    },
    async (call, { grant, body: { course } }) => {
      await refuseOtherAccount(call, grant, course.account_id);
      const settings = {
        name: course.name ?? 'Unnamed Course',
        courseCode: course.course_code,
        sisCourseId: allowedSisId(grant, course.sis_course_id),
      };
      const created = await call.core.db.transaction((tx) =>
        createCourse(tx, grant.account, settings),
      );
      return jsonReply(200, courseJson(created, grant.actor));
    },
  ),
];
