import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { ONE_QUESTION } from '../../../support/quizzes.ts';
import { xlsx } from '../../../support/workbooks.ts';

const gradeline = useGradeline();
const [OLD, NEW] = ['old@example.org', 'new@example.org'];

async function userOf({ id }: { id: number }) {
  return gradeline.get(`/users/${(await gradeline.get(`/attempts/${id}`)).user_id}`);
}

test('a name follows each launch and roster that has one', async () => {
  const exam = await gradeline.exam();
  const other = await gradeline.exam(ONE_QUESTION, {}, exam.institute);
  const student = await exam.launch({ email: OLD, first_name: 'Jon', institute_attempt_id: '1' });
  const steps = [
    () => exam.launch({ email: OLD, first_name: 'John', institute_attempt_id: '1' }),
    () => other.launch({ email: OLD, first_name: 'Johan' }),
    () => exam.postBatch([{ email: OLD.toUpperCase() }]),
    () => exam.postBatch([{ email: OLD, first_name: 'Joan' }]),
  ];
  const names = [];
  for (const step of steps) {
    await step();
    names.push((await userOf(student)).name);
  }
  expect(names).toEqual(['John', 'Johan', 'Johan', 'Joan']);

  const teacher = await gradeline.member(exam.institute, 'TeacherEnrollment');
  await exam.postBatch([{ email: teacher.email, first_name: 'Nobody' }]);
  expect((await gradeline.get(`/users/${teacher.id}`)).name).toBe(teacher.email);
});

test('after an email is changed, launches and rosters find the same person', async () => {
  const exam = await gradeline.exam();
  const student = await exam.launch({ email: OLD, institute_attempt_id: '1' });
  const [row] = (await exam.postBatch([{ email: OLD }])).rows;
  const { id } = await userOf(student);
  expect(ok(await gradeline.admin('PATCH', `/users/${id}`, { email: NEW })).email).toBe(NEW);

  expect((await exam.postBatch([{ email: NEW }])).rows).toEqual([
    { ...row, email: NEW, first_name: NEW },
  ]);
  for (const email of [OLD, NEW])
    expect((await exam.launch({ email, institute_attempt_id: '1' })).id).toBe(student.id);
  expect((await userOf(await exam.launch({ email: NEW }))).id).toBe(id);
  const log = await gradeline.get(`/audit-log?action=user.email_changed&subject_id=${id}`);
  expect(log.results).toHaveLength(1);

  // Whoever gets the old email does not get the link that was made for it.
  await gradeline.user(exam.institute.id, OLD);
  expect((await exam.postBatch([{ email: OLD }])).rows[0].error.code).toBe('attempt_id_taken');
});

test("an email that is taken, or a teacher's, is not changed by just anyone", async () => {
  const institute = await gradeline.institute();
  const clerk = await gradeline.adminOf(institute, { only: ['manage_user_logins'] });
  const student = await gradeline.member(institute, 'StudentEnrollment');
  const teacher = await gradeline.member(institute, 'TeacherEnrollment');
  const change = (by, { id }, email) => by.admin('PATCH', `/users/${id}`, { email });
  expect(outcome(await change(clerk, student, teacher.email))).toBe('400 login_taken');
  expect((await change(clerk, teacher, NEW)).status).toBe(403);
  expect((await change(student, student, NEW)).status).toBe(403);
  expect(await clerk.api('PUT', `/users/${student.id}`, { user: { email: NEW } })).toMatchObject({
    email: NEW,
    login_id: NEW,
  });
});

test('a roster may be a workbook, or state its encoding', async () => {
  const exam = await gradeline.exam();
  const body = iconv.encode('email,name\na@example.org,Jiří', 'windows-1250');
  const post = (query: string) =>
    gradeline.admin('POST', `/exams/${exam.id}/batches${query}`, undefined, { body });
  expect(outcome(await post(''))).toBe('400 bad_roster');
  expect(outcome(await post('?encoding=klingon'))).toBe('400 bad_field');
  expect((await post('?encoding=windows-1250')).status).toBe(202);
  for (const options of [
    { body, headers: { 'Content-Type': 'text/csv; charset=windows-1250' } },
    { body: xlsx({ Class: [['a@example.org', 'Jiří']] }) },
  ])
    expect((await exam.postBatch(undefined, options)).rows).toMatchObject([{ first_name: 'Jiří' }]);
});
