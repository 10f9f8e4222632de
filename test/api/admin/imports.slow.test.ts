import { expect, test } from 'vitest';
import { Exam } from '../../support/client.ts';
import { GIFT, MOODLE, MOODLE_WITH_A_LOSS, qti } from '../../support/foreign-files.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome } from '../../support/http.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const gradeline = useGradeline();

function post(path: string, content: string, fields: Record<string, string | number> = {}) {
  const body = new FormData();
  body.set('quiz', new Blob([content]), 'export');
  for (const [name, value] of Object.entries(fields)) body.set(name, String(value));
  return gradeline.admin('POST', path, undefined, { body });
}

test('a file that loses nothing is published, and graded as in its source', async () => {
  const institute = await gradeline.institute();
  const { id } = ok(
    await post('/exams', MOODLE, { institute_id: institute.id, file_name: 'Capitals.xml' }),
  );
  expect(await gradeline.checked(id)).toMatchObject({
    state: 'published',
    title: 'Capitals',
    max_score: '1.00',
    import: { questions: 1, imported: 1, skipped: [], notes: [] },
  });
  const student = await new Exam(gradeline, institute, id).take();
  expect(await student.result()).toMatchObject({ score: '1.00' });
});

test('a file that loses a question waits for a teacher, while students keep the old version', async () => {
  const exam = await gradeline.exam();
  const publish = (body = {}, who = gradeline) =>
    who.admin('POST', `/exams/${exam.id}/publish`, body);
  ok(await post(`/exams/${exam.id}/versions`, MOODLE_WITH_A_LOSS));
  expect(await gradeline.checked(exam.id)).toMatchObject({
    state: 'held',
    version: 1,
    import: { skipped: [{ name: 'On a <b>map' }] },
  });
  expect((await (await exam.launch()).begin()).questions[0].text).not.toContain('Perú');

  expect(
    outcome(await publish({}, await gradeline.member(exam.institute, 'StudentEnrollment'))),
  ).toMatch(/^40[34]/);
  expect(outcome(await publish({ version: 1 }))).toBe('409 other_version');
  const twice = await Promise.all([publish({ version: 2 }), publish()]);
  expect(twice.map(ok)).toMatchObject([{ state: 'published', version: 2 }, { version: 2 }]);
  expect((await (await exam.launch()).begin()).questions[0].text).toContain('Perú');
});

test.each([
  ['imports', GIFT, 'held'],
  ['never', MOODLE_WITH_A_LOSS, 'published'],
])('hold=%s', async (hold, content, state) => {
  const { id } = await gradeline.institute();
  expect(await gradeline.upload(id, { 'bank.txt': content }, { hold })).toMatchObject({ state });
});

test('of several quizzes one is chosen, by its title or its number', async () => {
  const { id } = await gradeline.institute();
  const course = { 'a/a.xml': qti('Week 1'), 'b/b.xml': qti('Week 2') };
  const unchosen = await gradeline.upload(id, course);
  expect(unchosen).toMatchObject({
    state: 'rejected',
    problems: [{ code: 'choose_a_quiz', message: expect.stringContaining('2. "Week 2"') }],
  });
  expect(outcome(await gradeline.admin('POST', `/exams/${unchosen.id}/publish`, {}))).toBe(
    '409 not_held',
  );
  for (const choose of ['week 2', 2])
    expect(await gradeline.upload(id, course, { choose })).toMatchObject({
      state: 'published',
      title: 'Week 2',
    });
});

test('what cannot be imported is refused with its cause', async () => {
  const institute_id = (await gradeline.institute()).id;
  expect((await post('/exams', '%PDF-1.7', { institute_id })).body.error.message).toContain(
    'It is a PDF',
  );
  expect(
    (await post('/exams', GIFT, { institute_id, encoding: 'klingon' })).body.error.message,
  ).toContain('"encoding"');
  const needless = { institute_id, files: ONE_QUESTION, choose: '1' };
  expect(outcome(await gradeline.admin('POST', '/exams', needless))).toBe('400 bad_field');
  expect(await gradeline.upload(institute_id, { 'a.xml': MOODLE.slice(0, -20) })).toMatchObject({
    state: 'rejected',
    problems: [{ file: 'a.xml', message: expect.stringContaining('cut short') }],
  });
});
