import { z } from 'zod';
import { found } from '#platform/errors.ts';
import type { Authority } from '#tenancy/access/authority.ts';
import { type Course, getCourse } from '#tenancy/accounts/courses.ts';
import {
  createSection,
  deleteSection,
  findSection,
  listSections,
  type Section,
  updateSection,
} from '#tenancy/accounts/sections.ts';
import { findEnrollments } from '#tenancy/memberships/enrollments.ts';
import { theCourse } from '../access/locators.ts';
import { findId, idInPath, type Reference, referenceInPath } from '../access/references.ts';
import { type Granted, holding, type Locator, onlyIf } from '../access/rules.ts';
import { allowedSisId, seesSisIds, sightInCourse } from '../access/sight.ts';
import type { Api } from '../http/call.ts';
import { lineField } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { IN_COURSE, isInCourse } from './courses.ts';
import { enrolledUserJson, EnrolledUserJson } from './enrollment-json.ts';
import { includeField } from './filters.ts';
import { sisIdField, time, Time } from './json.ts';
import { pagedReply, pageOf, Search } from './lists.ts';
import { noDateLimit } from './unsupported.ts';

const Fields = z.object({
  course_section: z
    .object({
      name: lineField(255).optional(),
      sis_section_id: sisIdField,
      restrict_enrollments_to_section_dates: noDateLimit,
    })
    .prefault({}),
});
const Includes = z.object({ include: includeField });

type InCourse = Granted<{ course: Course }>;

export const theSection: Locator<{ section: Section; course: Course }> = async (call, actor) => {
  const id = await idInPath(call, actor, { kind: 'section' });
  const section = found('section', await findSection(call.core.db, id));
  const course = await getCourse(call.core.db, section.courseId);
  return { section, course, place: course };
};

/** A section that a request names. Those of other courses do not exist here. */
export async function sectionOfCourse(
  api: Api,
  { actor, course }: { actor: Authority; course: Course },
  reference: Reference,
): Promise<Section> {
  const id = await findId(api, actor, { kind: 'section', rootId: course.instituteId }, reference);
  const section = await findSection(api.core.db, found('section', id));
  return found('section', section?.courseId === course.id ? section : undefined);
}

const SectionJson = z
  .object({
    id: z.int(),
    name: z.string(),
    course_id: z.int(),
    start_at: z.null(),
    end_at: z.null(),
    nonxlist_course_id: z.null(),
    created_at: Time,
    sis_section_id: z.string().nullable().optional(),
    sis_course_id: z.string().nullable().optional(),
    total_students: z.int().optional(),
    students: z.array(EnrolledUserJson).optional(),
  })
  .meta({ id: 'CanvasSection' });
type SectionJson = z.infer<typeof SectionJson>;

function sectionJson(grant: InCourse, section: Section): SectionJson {
  return {
    id: section.id,
    name: section.name,
    course_id: section.courseId,
    start_at: null,
    end_at: null,
    nonxlist_course_id: null,
    created_at: time(section.createdAt),
    ...(seesSisIds(grant) && {
      sis_section_id: section.sisSectionId,
      sis_course_id: grant.course.sisCourseId,
    }),
  };
}

/** With what `include[]` asks for. */
async function sectionsJson(
  api: Api,
  grant: InCourse,
  sections: Section[],
  { include }: z.infer<typeof Includes>,
): Promise<SectionJson[]> {
  const lists = include.includes('students');
  const counts = include.includes('total_students');
  if (!lists && !counts) return sections.map((section) => sectionJson(grant, section));
  if (lists) grant.actor.require('read_roster', grant.place);

  const sight = sightInCourse(grant);
  const enrollments = await findEnrollments(api.core.db, {
    courseIds: [grant.course.id],
    sectionIds: sections.map(({ id }) => id),
    types: ['StudentEnrollment'],
    states: ['active'],
  });
  return sections.map((section) => {
    const inSection = enrollments.filter(({ sectionId }) => sectionId === section.id);
    const students = [...new Map(inSection.map(({ user }) => [user.id, user])).values()];
    const included = include.includes('enrollments') ? inSection : undefined;
    return {
      ...sectionJson(grant, section),
      ...(counts && { total_students: students.length }),
      ...(lists && {
        students: students.map((user) => enrolledUserJson(api, sight, user, included)),
      }),
    };
  });
}

async function oneSectionJson(
  api: Api,
  grant: InCourse & { section: Section },
  query: z.infer<typeof Includes>,
): Promise<SectionJson> {
  return found('section', (await sectionsJson(api, grant, [grant.section], query))[0]);
}

const inCourse = onlyIf(IN_COURSE, theCourse, isInCourse);
const manages = holding('manage_sections', theSection);
const LIST = '/courses/:course/sections';
const ONE = '/sections/:section';

export const sectionRoutes = [
  route(
    {
      method: 'get',
      path: LIST,
      rule: inCourse,
      query: Search.extend(Includes.shape),
      replies: { 200: z.array(SectionJson) },
    },
    async (call, { grant, query }) => {
      const filter = { search: query.search_term };
      const page = await listSections(call.core.db, grant.course, filter, pageOf(query));
      return pagedReply(
        call,
        query,
        page.count,
        await sectionsJson(call, grant, page.items, query),
      );
    },
  ),

  route(
    {
      method: 'post',
      path: LIST,
      rule: holding('manage_sections', theCourse),
      body: Fields,
      replies: { 200: SectionJson },
    },
    async ({ core }, { grant, body: { course_section: fields } }) => {
      const name = fields.name ?? grant.course.name;
      const sisId = allowedSisId(grant, fields.sis_section_id);
      return jsonReply(
        200,
        sectionJson(grant, await createSection(core, grant.course, { name, sisId })),
      );
    },
  ),

  route(
    {
      method: 'get',
      path: `${LIST}/:section`,
      rule: inCourse,
      query: Includes,
      replies: { 200: SectionJson },
    },
    async (call, { grant, query }) => {
      const section = await sectionOfCourse(call, grant, referenceInPath(call, 'section'));
      return jsonReply(200, await oneSectionJson(call, { ...grant, section }, query));
    },
  ),

  route(
    {
      method: 'get',
      path: ONE,
      rule: onlyIf(IN_COURSE, theSection, isInCourse),
      query: Includes,
      replies: { 200: SectionJson },
    },
    async (call, { grant, query }) => jsonReply(200, await oneSectionJson(call, grant, query)),
  ),

  route(
    { method: 'put', path: ONE, rule: manages, body: Fields, replies: { 200: SectionJson } },
    async ({ core }, { grant, body: { course_section: fields } }) => {
      const sisId = allowedSisId(grant, fields.sis_section_id, grant.section.sisSectionId);
      const changed = await updateSection(core, grant.section, { name: fields.name, sisId });
      return jsonReply(200, sectionJson(grant, changed));
    },
  ),

  route(
    { method: 'delete', path: ONE, rule: manages, replies: { 200: SectionJson } },
    async ({ core }, { grant }) => {
      await deleteSection(core, grant.section);
      return jsonReply(200, sectionJson(grant, grant.section));
    },
  ),
];
