import { expect, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { FIVE_TYPES, quizOf, solveAll, sum } from '../../../support/quizzes.ts';

// Requests that arrive together share statements. None may notice the others.

const gradeline = useGradeline();
const times = (count: number, work) =>
  Promise.all(Array.from({ length: count }, (_, index) => work(index)));

test('a crowd of new and known students each get their own attempt, score and rank', async () => {
  const earlier = await gradeline.exam();
  await times(10, (index) => earlier.launch({ email: `S${index}@example.org` }));
  const exam = await gradeline.exam(FIVE_TYPES, { enable_ranks: true }, earlier.institute);
  const titles = ['capital', 'evens', 'sum', 'sizes', 'sounds'];

  const students = await times(30, (index) =>
    exam.take(titles.slice(0, index % 6), { email: `s${index}@example.org` }),
  );

  for (const [index, student] of students.entries()) {
    const score = `${20 * (index % 6)}.00`;
    expect(await student.result()).toMatchObject({ score, email: `s${index}@example.org` });
    expect(await student.record()).toMatchObject({ rank: 1 + 5 * (5 - (index % 6)), max_rank: 30 });
  }
  const path = `/courses/${exam.institute.course_id}/enrollments?per_page=100`;
  expect(await gradeline.api('GET', path)).toHaveLength(30);
});

test('clashing launches in a crowd get what they would alone', async () => {
  const exam = await gradeline.exam(FIVE_TYPES, { allowed_attempts: 1 });
  const post = async (email: string, institute_attempt_id: string) =>
    outcome(await exam.post(exam.sign({ email: `${email}@example.org`, institute_attempt_id })));
  const outcomes = await Promise.all([
    times(3, () => post('repeats', 'a')),
    times(3, (index) => post('greedy', `b${index}`)),
    times(3, (index) => post(`shares${index}`, 'c')),
  ]);
  expect(outcomes.map((each) => each.sort())).toEqual([
    ['202', '202', '202'],
    ['202', '409 no_attempts_left', '409 no_attempts_left'],
    ['202', '409 attempt_id_taken', '409 attempt_id_taken'],
  ]);
  expect((await gradeline.get(`/attempts?exams=${exam.id}`)).count).toBe(3);
});

test("a locked attempt's save waits, and the saves beside it do not", async () => {
  const exam = await gradeline.exam(FIVE_TYPES);
  const students = await times(8, () => exam.begin());
  await withConnection(gradeline.environment.DATABASE_URL, async (client) => {
    await client.query(`begin; select from attempts where id = ${students[3].id} for update`);
    const saves = students.map((student) => student.save(solveAll(student.questions)));
    for (const answer of await Promise.all(saves.toSpliced(3, 1)))
      expect(ok(answer).saved).toHaveLength(5);
    expect((await students[3].settled()).answers).toEqual({});

    await client.query('commit');
    expect(ok(await saves[3]).saved).toHaveLength(5);
  });
});

test("a script that dies for one student's seed fails no one else", async () => {
  const script = `import os\nif seed == 2**31 - 2: os._exit(1)\n${sum.script}`;
  const exam = await gradeline.exam(quizOf({ sum: { ...sum, script } }));
  await gradeline.stopWorkers();
  const students = await times(4, () => exam.launch());
  await gradeline.sql(
    'update attempts set seed = 2^31 - 2 where id = (select min(id) from attempts where exam_id = $1)',
    [exam.id],
  );
  await gradeline.startWorkers();

  const states = await Promise.all(
    students.map(async (student) => (await student.settled()).state),
  );
  expect(states.sort()).toEqual(['failed', 'ready', 'ready', 'ready']);
});
