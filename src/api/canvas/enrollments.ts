import { z } from 'zod';
import { found, invalid } from '#platform/errors.ts';
import { getAccount } from '#tenancy/accounts/accounts.ts';
import {
  endEnrollment,
  enroll,
  type Enrollment,
  findEnrollment,
  listEnrollments,
} from '#tenancy/memberships/enrollments.ts';
import { type BaseType, ENROLLMENT_TYPES, type Permission } from '#tenancy/roles/catalogue.ts';
import { getAssignableRole } from '#tenancy/roles/role.ts';
import { theCourse } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { choiceField, idField, lineField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { briefUserJson, time, userJson } from './json.ts';
import { listReply, manyOf, Paged, pageOf } from './lists.ts';
import { userIdField, userOfRoot } from './users.ts';

const Filters = Paged.extend({
  type: manyOf(z.string()).optional(),
  role: manyOf(z.string()).optional(),
  state: manyOf(z.string()).default(['active']),
  user_id: z.union([z.literal('self'), idField]).optional(),
});

const NewEnrollment = z.object({
  enrollment: z.object({
    user_id: userIdField,
    type: choiceField(ENROLLMENT_TYPES).optional(),
    role: lineField(255).optional(),
    role_id: idField.optional(),
    // Gradeline sends no mail, so an invitation counts as accepted.
    enrollment_state: choiceField(['active', 'invited', 'inactive']).default('active'),
  }),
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

function enrollmentJson(enrollment: Enrollment, toJson = userJson): object {
  return {
    id: enrollment.id,
    course_id: enrollment.courseId,
    user_id: enrollment.user.id,
    root_account_id: enrollment.user.rootAccountId,
    type: enrollment.baseType,
    role: enrollment.roleName,
    role_id: enrollment.roleId,
    enrollment_state: enrollment.state,
    created_at: time(enrollment.createdAt),
    user: toJson(enrollment.user),
  };
}

export function permissionToManage(type: BaseType): Permission {
  const isLearner = type === 'StudentEnrollment' || type === 'ObserverEnrollment';
  return isLearner ? 'manage_students' : 'manage_admin_users';
}

const manages = holding(['manage_students', 'manage_admin_users'], theCourse);
const PATH = '/courses/:course/enrollments';

export const enrollmentRoutes = [
  route(
    { method: 'get', path: PATH, rule: holding('read_roster', theCourse), query: Filters },
    async (call, { grant: { actor, course }, query }) => {
      const userId = query.user_id === 'self' ? actor.userId : query.user_id;
      const filter = { userId, types: query.type, roles: query.role, states: query.state };
      const toJson = actor.can('manage_students', course) ? userJson : briefUserJson;
      const page = await listEnrollments(call.core.db, course, filter, pageOf(query));
      return listReply(call, query, page, (enrollment) => enrollmentJson(enrollment, toJson));
    },
  ),

  route(
    { method: 'post', path: PATH, rule: manages, body: NewEnrollment },
    async (call, { grant, body }) => {
      const { actor, course } = grant;
      const { user_id, type, role_id, role: name, enrollment_state } = body.enrollment;
      const account = await getAccount(call.core.db, course.accountId);
      const role = await getAssignableRole(
        call.core.db,
        account,
        String(role_id ?? name ?? type ?? 'StudentEnrollment'),
      );
      if (type && type !== role.baseType) throw invalid('bad_role', `The role is not a ${type}.`);
      actor.require(permissionToManage(role.baseType), course);

      const user = await userOfRoot(call, actor, { id: user_id, rootId: course.instituteId });
      const state = enrollment_state === 'inactive' ? 'inactive' : 'active';
      const enrolled = await enroll(call.core, actor, { course, user, role, state });
      return json(200, enrollmentJson(enrolled));
    },
  ),

  route(
    { method: 'delete', path: `${PATH}/:enrollment`, rule: manages, body: Ending },
    async (call, { grant, body }) => {
      const enrollment = found(
        'enrollment',
        await findEnrollment(call.core.db, grant.course, call.id('enrollment')),
      );
      grant.actor.require(permissionToManage(enrollment.baseType), grant.course);
      await endEnrollment(call.core, grant.actor, enrollment, ENDINGS[body.task]);
      return json(200, { ...enrollmentJson(enrollment), enrollment_state: ENDINGS[body.task] });
    },
  ),
];
