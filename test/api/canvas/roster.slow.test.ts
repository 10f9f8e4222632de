import { beforeAll, expect, test } from 'vitest';
import { canvasClientOf } from '../../support/canvas-client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();
let institute, course, admin, teacher, student, lab, ada, bob, gone;

beforeAll(async () => {
  institute = await gradeline.institute();
  course = `courses/${institute.course_id}`;
  admin = canvasClientOf(await gradeline.adminOf(institute));
  teacher = await gradeline.member(institute, 'TeacherEnrollment');
  student = await gradeline.member(institute, 'StudentEnrollment');
  lab = await admin.send('POST', `${course}/sections`, {
    course_section: { name: 'Lab', sis_section_id: 'L1' },
  });
  const enrolled = async (name: string, sortable_name: string, sis: string, path: string) => {
    const { id } = await admin.send('POST', 'accounts/self/users', {
      user: { name, sortable_name },
      pseudonym: { unique_id: `hidden-${sis}@example.org`, sis_user_id: sis },
    });
    await admin.send('POST', `${path}/enrollments`, { enrollment: { user_id: id } });
    return id;
  };
  ada = await enrolled('Ada Zuse', 'Zuse, Ada', 's-1', course);
  bob = await enrolled('Bob Young', 'Young, Bob', 's-2', `sections/${lab.id}`);
  gone = await enrolled('Gone', 'Gone', 's-3', course);
  await admin.send('POST', `${course}/enrollments`, {
    enrollment: { user_id: ada, course_section_id: 'sis_section_id:L1' },
  });
  const [{ id }] = await admin.list(`${course}/enrollments`, { user_id: gone });
  await admin.send('DELETE', `${course}/enrollments/${id}`, { task: 'deactivate' });
});

test.for(['users', 'search_users'])(
  "a course's %s are filtered, sorted and paged",
  async (name) => {
    const ids = (query: object) => canvasClientOf(teacher).ids(`${course}/${name}`, query);
    expect(await ids({ enrollment_type: ['student'], per_page: 1 })).toEqual([
      student.id,
      bob,
      ada,
    ]);
    expect(await ids({ enrollment_type: ['teacher', 'ta'] })).toEqual([teacher.id]);
    expect(await ids({ enrollment_type: ['student'], enrollment_role_id: 3 })).toEqual([
      teacher.id,
    ]);
    expect(await ids({ enrollment_state: ['inactive', 'invited'] })).toEqual([gone]);
    expect(await ids({ search_term: 'ZUSE, a' })).toEqual([ada]);
    expect(await ids({ search_term: 's-2' })).toEqual([bob]);
    expect(await ids({ user_ids: [ada, 'sis_user_id:s-2', 'sis_user_id:none'] })).toEqual([
      bob,
      ada,
    ]);
    expect(await ids({ section_ids: [lab.id], sort: 'sis_id' })).toEqual([ada, bob]);
    expect(await ids({ section_ids: [lab.id], sort: 'email', order: 'desc' })).toEqual([bob, ada]);
  },
);

test('one user of a course comes with their enrolments, and an outsider is not found', async () => {
  const query = { include: ['enrollments'] };
  const user = await canvasClientOf(teacher).get(`${course}/users/sis_user_id:s-1`, query);
  expect(user).toMatchObject({
    id: ada,
    sis_user_id: 's-1',
    login_id: 'hidden-s-1@example.org',
    enrollments: [
      { sis_section_id: null, grades: { current_score: null } },
      { course_section_id: lab.id, sis_section_id: 'L1' },
    ],
  });
  expect(await admin.list(`${course}/users`, { ...query, user_ids: [ada] })).toEqual([user]);
  const outsider = await gradeline.user(institute.id);
  expect((await teacher.canvas('GET', `/${course}/users/${outsider.id}`)).status).toBe(404);
});

test('a classmate can neither see, search by nor ask for a login or a SIS id', async () => {
  const client = canvasClientOf(student);
  const include = ['students', 'enrollments'];
  const seen = JSON.stringify([
    await client.list(`${course}/users`, { include }),
    await client.list(`${course}/sections`, { include }),
    await client.list(`${course}/enrollments`),
    await client.get(`${course}/users/${ada}`),
    await client.get(course),
  ]);
  expect(seen).toContain('Zuse, Ada');
  expect(seen).not.toMatch(/sis_|hidden-/);
  expect(await client.ids(`${course}/users`, { search_term: 's-1' })).toEqual([]);
  for (const path of [
    'users/sis_user_id:s-1',
    'users/sis_user_id:none',
    'users?user_ids[]=sis_login_id:hidden-s-1@example.org',
    'enrollments?sis_user_id[]=s-1',
  ])
    expect((await student.canvas('GET', `/${course}/${path}`)).status, path).toBe(403);
  expect((await teacher.canvas('GET', `/users/${ada}/enrollments`)).status).toBe(403);
});

test('enrolments are listed by course, section and user, with each filter', async () => {
  const users = async (path: string, query = {}) =>
    (await admin.list(`${path}/enrollments`, query)).map(({ user_id }) => user_id);
  expect(await users(course, { type: ['StudentEnrollment'] })).toEqual([student.id, ada, bob, ada]);
  expect(await users(course, { type: ['TaEnrollment'], role: ['TeacherEnrollment'] })).toEqual([
    teacher.id,
  ]);
  expect(await users(course, { state: ['inactive'] })).toEqual([gone]);
  expect(await users(course, { sis_user_id: ['s-2', 's-3'] })).toEqual([bob]);
  expect(await users(course, { sis_section_id: ['L1'], user_id: 'sis_user_id:s-1' })).toEqual([
    ada,
  ]);
  expect(await users(course, { sis_course_id: ['none'] })).toEqual([]);
  expect(await users('sections/sis_section_id:L1')).toEqual([bob, ada]);
  expect(await users('users/sis_user_id:s-1', { state: ['current_and_future'] })).toEqual([
    ada,
    ada,
  ]);
  expect(await student.api('GET', '/users/self/enrollments')).toMatchObject([
    { user_id: student.id },
  ]);
});

test('sections count and list their students, and only an empty one is deleted', async () => {
  const client = canvasClientOf(teacher);
  const sections = await client.list(`${course}/sections`, {
    include: ['total_students', 'students'],
  });
  expect(sections).toMatchObject([
    {
      course_id: institute.course_id,
      total_students: 2,
      students: [{ id: student.id }, { id: ada }],
    },
    { name: 'Lab', sis_section_id: 'L1', total_students: 2, students: [{ id: bob }, { id: ada }] },
  ]);
  for (const { id } of sections)
    expect((await teacher.canvas('DELETE', `/sections/${id}`)).status).toBe(400);

  const { id } = await client.send('POST', `${course}/sections`, { course_section: { name: 'A' } });
  await client.send('PUT', `sections/${id}`, { course_section: { name: 'Evening' } });
  expect(await client.ids(`${course}/sections`, { search_term: 'even' })).toEqual([id]);
  await client.send('DELETE', `sections/${id}`);
  expect((await teacher.canvas('GET', `/${course}/sections/${id}`)).status).toBe(404);
});

test("a launch enrols in the default section, and another course's section takes no one", async () => {
  const exam = await gradeline.exam(ONE_QUESTION);
  await exam.launch({ email: 'new@example.org' });
  const path = `/courses/${exam.institute.course_id}`;
  const [section] = await gradeline.api('GET', `${path}/sections`);
  expect(await gradeline.api('GET', `/sections/${section.id}/enrollments`)).toMatchObject([
    { course_section_id: section.id, user: { email: 'new@example.org' } },
  ]);
  const enrollment = { user_id: bob, course_section_id: section.id };
  expect((await gradeline.canvas('POST', `/${course}/enrollments`, { enrollment })).status).toBe(
    404,
  );
});

test('an inactive enrolment is reactivated, once', async () => {
  const other = await gradeline.course(institute.id);
  const { id } = await admin.send('POST', `courses/${other}/enrollments`, {
    enrollment: { user_id: gone, enrollment_state: 'inactive' },
  });
  const path = `/courses/${other}/enrollments/${id}/reactivate`;
  expect((await gradeline.api('PUT', path)).enrollment_state).toBe('active');
  expect(await admin.ids(`courses/${other}/users`)).toEqual([gone]);
  expect((await gradeline.canvas('PUT', path)).status).toBe(400);
});

test("a user's courses and an account's are filtered", async () => {
  const root = await gradeline.institute({ name: 'First' });
  const faculty = await gradeline.subAccount(root.id);
  const make = async (account: number, fields: object) =>
    (await gradeline.api('POST', `/accounts/${account}/courses`, { course: fields })).id;
  const biology = await make(root.id, { name: 'Biology', sis_course_id: 'sis-b' });
  const algebra = await make(faculty, { name: 'Algebra', course_code: 'MATH-1' });
  const user = await gradeline.member(root, 'TeacherEnrollment', algebra);
  await gradeline.api('PUT', `/users/${user.id}`, { user: { name: 'Noether' } });
  await gradeline.api('POST', `/courses/${biology}/enrollments`, {
    enrollment: { user_id: user.id },
  });

  const own = canvasClientOf(user);
  expect(await own.list('courses', { enrollment_type: 'teacher' })).toMatchObject([
    { id: algebra, enrollments: [{ type: 'teacher', role_id: 3 }] },
  ]);
  expect(await own.ids('users/self/courses', { enrollment_role_id: 2 })).toEqual([biology]);
  expect(await own.ids('courses', { enrollment_state: 'completed' })).toEqual([]);
  expect(await own.ids('courses', { state: ['unpublished'] })).toEqual([]);

  const all = canvasClientOf(gradeline);
  for (const [query, expected] of [
    [{ search_term: 'BIO' }, [biology]],
    [{ search_term: 'math-' }, [algebra]],
    [{ search_term: 'sis-b' }, [biology]],
    [{ search_term: '%' }, []],
    [{ search_term: 'noeth', search_by: 'teacher' }, [algebra]],
    [{ by_teachers: [user.id] }, [algebra]],
    [{ by_subaccounts: [faculty] }, [algebra]],
    [{ enrollment_type: ['student'] }, [biology]],
    [{ with_enrollments: false }, [root.course_id]],
    [{ published: false }, []],
    [{ sort: 'course_name', order: 'desc' }, [root.course_id, biology, algebra]],
  ] as const)
    expect(await all.ids(`accounts/${root.id}/courses`, query), JSON.stringify(query)).toEqual(
      expected,
    );
  expect(await all.ids(`accounts/${faculty}/users`, { enrollment_type: 'student' })).toEqual([]);
  expect(await all.ids(`accounts/${faculty}/users`, { enrollment_type: 'teacher' })).toEqual([
    user.id,
  ]);
});
