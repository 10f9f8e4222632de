import { z } from 'zod';
import { found, invalid } from '#platform/errors.ts';
import { getAccount } from '#tenancy/accounts/accounts.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import type { Section } from '#tenancy/accounts/sections.ts';
import {
  endEnrollment,
  enroll,
  type Enrollment,
  findEnrollment,
  reactivateEnrollment,
} from '#tenancy/memberships/enrollments.ts';
import { type BaseType, ENROLLMENT_TYPES, type Permission } from '#tenancy/roles/catalogue.ts';
import { getAssignableRole } from '#tenancy/roles/role.ts';
import { theCourse } from '../access/locators.ts';
import { referenceField, userIdField, userOfRoot } from '../access/references.ts';
import { type Granted, holding } from '../access/rules.ts';
import { sightOfStaff } from '../access/sight.ts';
import type { Call } from '../http/call.ts';
import { choiceField, idField, lineField, unlessEmpty } from '../http/input.ts';
import { type JsonReply, jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { enrollmentJson, EnrollmentJson } from './enrollment-json.ts';
import { enrollmentListRoutes } from './enrollment-lists.ts';
import { rosterRoutes } from './roster.ts';
import { sectionOfCourse, sectionRoutes, theSection } from './sections.ts';
import { leftOut, only, UNDATED } from './unsupported.ts';

const NewEnrollment = z.object({
  enrollment: z.object({
    user_id: userIdField,
    type: choiceField(ENROLLMENT_TYPES).optional(),
    role: lineField(255).optional(),
    role_id: idField.optional(),
    // Gradeline sends no mail, so an invitation counts as accepted.
    enrollment_state: choiceField(['active', 'invited', 'inactive']).default('active'),
    course_section_id: unlessEmpty(referenceField('section')),
    limit_privileges_to_course_section: only(false, 'a role holds in the whole course'),
    associated_user_id: leftOut("an observer sees no student's work"),
    self_enrollment_code: leftOut('no one enrols themselves'),
    ...UNDATED,
  }),
  enrollment_type: leftOut('send "enrollment[type]"'),
});

const ENDINGS = {
  conclude: 'completed',
  delete: 'deleted',
  inactivate: 'inactive',
  deactivate: 'inactive',
} as const;
const Ending = z.object({
  task: choiceField(['conclude', 'delete', 'inactivate', 'deactivate']).default('conclude'),
});

export function permissionToManage(type: BaseType): Permission {
  const isLearner = type === 'StudentEnrollment' || type === 'ObserverEnrollment';
  return isLearner ? 'manage_students' : 'manage_admin_users';
}

async function enrollReply(
  call: Call,
  grant: Granted<{ course: Course; section?: Section }>,
  { enrollment }: z.infer<typeof NewEnrollment>,
): Promise<JsonReply<200, EnrollmentJson>> {
  const { actor, course } = grant;
  const { user_id, type, role_id, role: name, course_section_id: named } = enrollment;
  const account = await getAccount(call.core.db, course.accountId);
  const role = await getAssignableRole(
    call.core.db,
    account,
    String(role_id ?? name ?? type ?? 'StudentEnrollment'),
  );
  if (type && type !== role.baseType) throw invalid('bad_role', `The role is not a ${type}.`);
  actor.require(permissionToManage(role.baseType), course);

  const section = named === undefined ? grant.section : await sectionOfCourse(call, grant, named);
  if (grant.section && grant.section.id !== section?.id)
    throw invalid('bad_field', '"enrollment.course_section_id" is not the section of the path.');
  const user = await userOfRoot(call, actor, { id: user_id, rootId: course.instituteId });
  const state = enrollment.enrollment_state === 'inactive' ? 'inactive' : 'active';
  const enrolled = await enroll(call.core, actor, { course, section, user, role, state });
  return jsonReply(200, enrollmentJson(call, sightOfStaff(grant), enrolled));
}

async function managedEnrollment(
  call: Call,
  { actor, course }: Granted<{ course: Course }>,
): Promise<Enrollment> {
  const enrollment = found(
    'enrollment',
    await findEnrollment(call.core.db, course, call.id('enrollment')),
  );
  actor.require(permissionToManage(enrollment.baseType), course);
  return enrollment;
}

const TO_ENROL: Permission[] = ['manage_students', 'manage_admin_users'];
const manages = holding(TO_ENROL, theCourse);
const PATH = '/courses/:course/enrollments';

export const enrollmentRoutes = [
  ...rosterRoutes,
  ...sectionRoutes,
  ...enrollmentListRoutes,

  route(
    {
      method: 'post',
      path: PATH,
      rule: manages,
      body: NewEnrollment,
      replies: { 200: EnrollmentJson },
    },
    (call, { grant, body }) => enrollReply(call, grant, body),
  ),

  route(
    {
      method: 'post',
      path: '/sections/:section/enrollments',
      rule: holding(TO_ENROL, theSection),
      body: NewEnrollment,
      replies: { 200: EnrollmentJson },
    },
    (call, { grant, body }) => enrollReply(call, grant, body),
  ),

  route(
    {
      method: 'delete',
      path: `${PATH}/:enrollment`,
      rule: manages,
      body: Ending,
      replies: { 200: EnrollmentJson },
    },
    async (call, { grant, body }) => {
      const enrollment = await managedEnrollment(call, grant);
      await endEnrollment(call.core, grant.actor, enrollment, ENDINGS[body.task]);
      return jsonReply(200, {
        ...enrollmentJson(call, sightOfStaff(grant), enrollment),
        enrollment_state: ENDINGS[body.task],
      });
    },
  ),

  route(
    {
      method: 'put',
      path: `${PATH}/:enrollment/reactivate`,
      rule: manages,
      replies: { 200: EnrollmentJson },
    },
    async (call, { grant }) => {
      const enrollment = await managedEnrollment(call, grant);
      const active = await reactivateEnrollment(call.core, grant.actor, enrollment);
      return jsonReply(200, enrollmentJson(call, sightOfStaff(grant), active));
    },
  ),
];
