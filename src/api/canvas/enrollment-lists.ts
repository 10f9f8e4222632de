import { z } from 'zod';
import type { Authority } from '#tenancy/access/authority.ts';
import type { SisKind } from '#tenancy/accounts/sis-ids.ts';
import { listEnrollments } from '#tenancy/memberships/enrollments.ts';
import { theCourse } from '../access/locators.ts';
import { idsOf, sisPrefix, userIdField } from '../access/references.ts';
import { holding } from '../access/rules.ts';
import { requireSightOf, type Sight, sightInCourse, sightOfStaff } from '../access/sight.ts';
import type { Call } from '../http/call.ts';
import { idField, lineField } from '../http/input.ts';
import type { JsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { enrollmentJson, EnrollmentJson } from './enrollment-json.ts';
import { enrollmentStatesField } from './filters.ts';
import { listReply, manyOf, Paged, pageOf } from './lists.ts';
import { theSection } from './sections.ts';
import { leftOut, noTerm } from './unsupported.ts';
import { seesAllOfTheUser } from './users.ts';

/** Bare SIS ids, read as references. */
function sisIdsField(kind: SisKind): z.ZodType<string[] | undefined> {
  return manyOf(lineField(255).transform((sisId) => sisPrefix(kind) + sisId)).optional();
}

const Filters = Paged.extend({
  type: manyOf(z.string()).optional(),
  role: manyOf(z.string()).optional(),
  role_id: manyOf(idField).optional(),
  state: enrollmentStatesField,
  user_id: manyOf(userIdField).optional(),
  sis_user_id: sisIdsField('user'),
  sis_course_id: sisIdsField('course'),
  sis_section_id: sisIdsField('section'),
  sis_account_id: sisIdsField('account'),
  enrollment_term_id: noTerm,
  grading_period_id: leftOut('there are no grading periods'),
});

interface Listing {
  actor: Authority;
  sight: Sight;
  rootId: number;
  of: { courseId: number; sectionId?: number } | { userId: number };
}

/** The ids that are in both lists, where a missing list holds them all. */
function both(some: number[] | undefined, others: number[] | undefined): number[] | undefined {
  return some && others ? some.filter((id) => others.includes(id)) : (some ?? others);
}

async function enrollmentsReply(
  call: Call,
  { actor, sight, rootId, of }: Listing,
  query: z.infer<typeof Filters>,
): Promise<JsonReply<200, EnrollmentJson[]>> {
  requireSightOf(sight, [...(query.user_id ?? []), ...(query.sis_user_id ?? [])]);
  const ids = async (kind: SisKind, named: typeof query.user_id): Promise<number[] | undefined> =>
    named && idsOf(call, actor, { kind, rootId }, named);
  const sectionId = 'courseId' in of ? of.sectionId : undefined;
  const filter = {
    states: query.state,
    // As in Canvas, a role wins over a type.
    types: (query.role ?? query.role_id) ? undefined : query.type,
    roles: query.role,
    roleIds: query.role_id,
    userIds: both(await ids('user', query.user_id), await ids('user', query.sis_user_id)),
    courseIds: await ids('course', query.sis_course_id),
    accountIds: await ids('account', query.sis_account_id),
    sectionIds: both(
      sectionId === undefined ? undefined : [sectionId],
      await ids('section', query.sis_section_id),
    ),
  };
  const page = await listEnrollments(call.core.db, of, filter, pageOf(query));
  return listReply(call, query, page, (enrollment) => enrollmentJson(call, sight, enrollment));
}

const replies = { 200: z.array(EnrollmentJson) };

export const enrollmentListRoutes = [
  route(
    {
      method: 'get',
      path: '/courses/:course/enrollments',
      rule: holding('read_roster', theCourse),
      query: Filters,
      replies,
    },
    (call, { grant, query }) => {
      const { id: courseId, instituteId: rootId } = grant.course;
      const listing = { ...grant, sight: sightInCourse(grant), rootId, of: { courseId } };
      return enrollmentsReply(call, listing, query);
    },
  ),

  route(
    {
      method: 'get',
      path: '/sections/:section/enrollments',
      rule: holding('read_roster', theSection),
      query: Filters,
      replies,
    },
    (call, { grant, query }) => {
      const { id: sectionId, courseId, instituteId: rootId } = grant.section;
      const listing = {
        ...grant,
        sight: sightInCourse(grant),
        rootId,
        of: { courseId, sectionId },
      };
      return enrollmentsReply(call, listing, query);
    },
  ),

  route(
    {
      method: 'get',
      path: '/users/:user/enrollments',
      rule: seesAllOfTheUser,
      query: Filters,
      replies,
    },
    (call, { grant, query }) => {
      const { id: userId, rootAccountId: rootId } = grant.user;
      const listing = { ...grant, sight: sightOfStaff(grant), rootId, of: { userId } };
      return enrollmentsReply(call, listing, query);
    },
  ),
];
