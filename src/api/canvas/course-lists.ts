import { z } from 'zod';
import type { Authority } from '#tenancy/access/authority.ts';
import type { User } from '#tenancy/accounts/users.ts';
import {
  type CourseSearch,
  listCoursesOf,
  searchCourses,
} from '#tenancy/memberships/course-search.ts';
import { type Enrollment, findEnrollments } from '#tenancy/memberships/enrollments.ts';
import { theAccount } from '../access/locators.ts';
import { idsOf, referenceField, userIdField } from '../access/references.ts';
import { holding, signedIn } from '../access/rules.ts';
import { seesSisIds } from '../access/sight.ts';
import type { Call } from '../http/call.ts';
import { booleanField, choiceField, idField, lineField, unlessEmpty } from '../http/input.ts';
import type { JsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { enrollmentStatesField, enrollmentTypesField, Sorted } from './filters.ts';
import { courseJson, CourseJson } from './json.ts';
import { listReply, manyOf, Paged, pageOf } from './lists.ts';
import { leftOut, noTerm } from './unsupported.ts';
import { seesAllOfTheUser } from './users.ts';

const courseStates = manyOf(z.string()).optional();

const OwnCourses = Paged.extend({
  enrollment_type: enrollmentTypesField,
  enrollment_role: lineField(255).optional(),
  enrollment_role_id: idField.optional(),
  enrollment_state: enrollmentStatesField,
  state: courseStates,
});

const AccountCourses = Sorted.extend({
  search_by: choiceField(['course', 'teacher']).default('course'),
  by_teachers: manyOf(userIdField).optional(),
  by_subaccounts: manyOf(referenceField('account')).optional(),
  with_enrollments: unlessEmpty(booleanField),
  enrollment_type: enrollmentTypesField,
  state: courseStates,
  published: unlessEmpty(booleanField),
  completed: unlessEmpty(booleanField),
  blueprint: unlessEmpty(booleanField),
  blueprint_associated: unlessEmpty(booleanField),
  enrollment_term_id: noTerm,
  starts_before: leftOut('a course has no dates'),
  ends_after: leftOut('a course has no dates'),
});

const SORTS = new Map<string | undefined, CourseSearch['sort']>([
  ['course_name', 'name'],
  ['sis_course_id', 'sisId'],
  ['account_name', 'account'],
]);

const NO_COURSES = { count: 0, items: [] };

/** Every course is published, open and no blueprint, so these filters pass all or none. */
function passesAny(query: Partial<z.infer<typeof AccountCourses>>): boolean {
  const { state, published = true, completed, blueprint, blueprint_associated } = query;
  const isOpen = state?.some((each) => each === 'available' || each === 'all') ?? true;
  return isOpen && published && ![completed, blueprint, blueprint_associated].includes(true);
}

const BriefEnrollmentJson = z
  .object({
    type: z.string().describe('Such as student or ta.'),
    role: z.string(),
    role_id: z.int(),
    user_id: z.int(),
    enrollment_state: z.enum(['active', 'inactive', 'completed']),
  })
  .meta({ id: 'CanvasBriefEnrollment' });
type BriefEnrollmentJson = z.infer<typeof BriefEnrollmentJson>;

function briefEnrollmentJson({
  baseType,
  roleName,
  roleId,
  user,
  state,
}: Enrollment): BriefEnrollmentJson {
  return {
    type: baseType.replace('Enrollment', '').toLowerCase(),
    role: roleName,
    role_id: roleId,
    user_id: user.id,
    enrollment_state: state,
  };
}

const CoursesOfUser = z.array(CourseJson.extend({ enrollments: z.array(BriefEnrollmentJson) }));
type CoursesOfUser = z.infer<typeof CoursesOfUser>;

async function coursesOfUser(
  call: Call,
  { actor, user }: { actor: Authority; user: User },
  query: z.infer<typeof OwnCourses>,
): Promise<JsonReply<200, CoursesOfUser>> {
  const { db } = call.core;
  const { enrollment_role: role, enrollment_role_id: roleId } = query;
  const filter = {
    // An inactive enrolment hides its course from the user.
    states: query.enrollment_state.filter((state) => state !== 'inactive'),
    types: role === undefined && roleId === undefined ? query.enrollment_type : undefined,
    roles: role === undefined ? undefined : [role],
    roleIds: roleId === undefined ? undefined : [roleId],
  };
  const page = passesAny({ state: query.state })
    ? await listCoursesOf(db, user, filter, pageOf(query))
    : NO_COURSES;
  const courseIds = page.items.map(({ id }) => id);
  const enrollments = await findEnrollments(db, { ...filter, courseIds, userIds: [user.id] });
  return listReply(call, query, page, (course) => ({
    ...courseJson(course, actor),
    enrollments: enrollments
      .filter(({ courseId }) => courseId === course.id)
      .map(briefEnrollmentJson),
  }));
}

export const courseListRoutes = [
  route(
    {
      method: 'get',
      path: '/courses',
      rule: signedIn,
      query: OwnCourses,
      replies: { 200: CoursesOfUser },
    },
    (call, { grant: { actor }, query }) => coursesOfUser(call, { actor, user: actor.user }, query),
  ),

  route(
    {
      method: 'get',
      path: '/users/:user/courses',
      rule: seesAllOfTheUser,
      query: OwnCourses,
      replies: { 200: CoursesOfUser },
    },
    (call, { grant, query }) => coursesOfUser(call, grant, query),
  ),

  route(
    {
      method: 'get',
      path: '/accounts/:account/courses',
      rule: holding('read_course_list', theAccount),
      query: AccountCourses,
      replies: { 200: z.array(CourseJson) },
    },
    async (call, { grant, query }) => {
      const { actor, account } = grant;
      const { rootId } = account;
      const { by_teachers: teachers, by_subaccounts: accounts, search_term: term } = query;
      const sees = seesSisIds(grant);
      const sort = SORTS.get(query.sort) ?? 'id';
      const wanted: CourseSearch = {
        ...(query.search_by === 'teacher' ? { teacherSearch: term } : { search: term }),
        seesSisIds: sees,
        teacherIds: teachers && (await idsOf(call, actor, { kind: 'user', rootId }, teachers)),
        accountIds: accounts && (await idsOf(call, actor, { kind: 'account', rootId }, accounts)),
        hasEnrollments: query.with_enrollments,
        enrollmentTypes: query.enrollment_type,
        sort: sort === 'sisId' && !sees ? 'id' : sort,
        order: query.order,
      };
      const page = passesAny(query)
        ? await searchCourses(call.core.db, account, wanted, pageOf(query))
        : NO_COURSES;
      return listReply(call, query, page, (course) => courseJson(course, actor));
    },
  ),
];
