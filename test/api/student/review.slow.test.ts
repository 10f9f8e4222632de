import { expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome, request } from '../../support/http.ts';
import { capital, choices, evens, FIVE_TYPES, quizOf, solveAll } from '../../support/quizzes.ts';
import { correctedExam } from '../../support/regrading.ts';

const gradeline = useGradeline({ GRADELINE_GRACE_SECONDS: '0' });

const wordsOf = ({ text }) => text.replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ');
const read = async (student, query?) => wordsOf(await student.review(query));

test('shows the score, the rank, the answers and the hints, and filters by outcome', async () => {
  const hinted = {
    ...capital,
    choices: [{ text: 'Lima', correct: true, hint: 'By the sea' }, { text: 'Quito' }],
  };
  const exam = await gradeline.exam(quizOf({ capital: hinted, evens }), { enable_ranks: true });
  await exam.take();
  const student = await exam.take(['capital']);
  ok(await exam.mark(student, { capital: { comment: 'Well done' } }));

  const all = await read(student);
  for (const part of [
    '50.00 / 100',
    'Rank 2 of 2',
    'Lima Your answer Right answer Hint: By the sea',
    'Well done',
  ])
    expect(all).toContain(part);
  const unanswered = await read(student, '&show=unanswered');
  expect([
    unanswered.includes('The evens question'),
    unanswered.includes('The capital question'),
  ]).toEqual([true, false]);
});

test('an expired or altered link gets a plain explanation', async () => {
  const exam = await gradeline.exam();
  const [student, other] = [await exam.take(), await exam.take()];
  const open = async (url: string) => {
    const answer = await request('GET', url, { headers: { Accept: 'text/html' } });
    return `${answer.status} ${wordsOf(answer)}`;
  };
  const link = student.reviewUrl();
  expect(await open(student.reviewUrl(Math.floor(Date.now() / 1000) - 31 * 60))).toMatch(
    /^403.*has expired/,
  );
  for (const altered of [
    link.replace(`id=${student.id}`, `id=${other.id}`),
    link.replace(`id=${student.id}`, 'id=999999'),
    `${link}&key=pk_other`,
  ])
    expect(await open(altered)).toMatch(/^403.*has been altered/);
  expect(
    await open(
      `${link}&key=${exam.institute.key}&institute_attempt_id=${student.launch.institute_attempt_id}`,
    ),
  ).toMatch(/^200/);

  const pass = (seconds: number) =>
    gradeline.core.keyring.pass(`review ${student.id}`, new Date(Date.now() + seconds * 1000));
  expect(await open(`${gradeline.url}/review/${student.id}/${pass(60)}`)).toMatch(/^200/);
  expect(await open(`${gradeline.url}/review/${student.id}/${pass(-60)}`)).toMatch(
    /^403.*has expired/,
  );
  expect(await open(`${gradeline.url}/review/${other.id}/${pass(60)}`)).toMatch(/^403/);
});

test('withholds the questions when the exam says so, and during a retake', async () => {
  const exam = await gradeline.exam(FIVE_TYPES, { review: 'never' });
  const student = await exam.take();
  const expectWithheld = async (reason: string) => {
    const words = await read(student);
    expect([
      words.includes(reason),
      words.includes('100.00'),
      /Lima|By subject/.test(words),
    ]).toEqual([true, true, false]);
    expect((await student.comment(student.questions[0].id, 'It is Lima')).status).toBe(403);
  };
  await expectWithheld('are not shown');
  await exam.change({ review: 'after_close', lock_at: '2999-01-01T00:00Z' });
  await expectWithheld('once the exam has closed');
  await exam.change({ review: 'immediately' });
  const retake = await exam.begin({ email: student.launch.email });
  await expectWithheld('your new attempt');
  expect(await read(retake)).toContain('has no result yet');

  await retake.finish();
  await exam.change({ review: 'after_close', lock_at: '2020-01-01T00:00Z' });
  expect(await read(student)).toContain('Lima');
});

test("hide_score keeps a question's points out of the page and its charts", async () => {
  const exam = await gradeline.exam(
    quizOf({
      capital: { ...capital, hide_score: true, score: 37, subject: 'Maps' },
      evens: { ...evens, score: 63, subject: 'Sums' },
    }),
  );
  const words = await read(await exam.take());
  expect([
    /37\.00|\/ 37|Maps/.test(words),
    words.includes('63.00 / 63'),
    words.includes('Sums'),
  ]).toEqual([false, true, true]);
});

test("charts subjects and times beside the class's average, once three have finished", async () => {
  const exam = await gradeline.exam(quizOf({ capital: { ...capital, subject: 'Maps' }, evens }));
  const pages = [];
  for (const [seconds, titles] of [
    [10, []],
    [20, []],
    [60, ['capital']],
  ]) {
    const student = await exam.begin();
    await gradeline.sql(
      `update attempts set started_at = started_at - interval '1 hour' where id = $1`,
      [student.id],
    );
    for (const each of [seconds, 1])
      ok(
        await student.call('PUT', '/notes', {
          notes: { [student.question('capital').id]: { seconds: each } },
        }),
      );
    ok(await student.save(solveAll(student.questions, titles)));
    await student.finish();
    pages.push(await read(student));
  }
  expect(pages[1]).not.toContain('Class average');
  expect(pages[2]).toContain('Maps You: 100% Class average: 33%');
  expect(pages[2]).toContain('1. capital You: 01:00 Class average: 00:30');
});

test('after a regrade it shows what the student saw, with the corrected key and a note', async () => {
  const { exam, students } = await correctedExam(gradeline);
  await exam.addVersion(
    quizOf({ capital: { ...capital, choices: choices('*Lima', 'Quitto', 'Bogotá') }, evens }),
  );
  const regrade = await exam.regrade();
  const words = await read(students[1]);
  expect(words).toMatch(/Before it, your score was 100.00/);
  expect([
    words.includes('Lima Right answer'),
    words.includes('Quito Your answer'),
    words.includes('Quitto'),
  ]).toEqual([true, true, false]);
  await gradeline.undo(regrade);
  expect(await read(students[1])).not.toContain('A regrade changed');
});

test('comments reach peers, teachers reply and hide, and the roles are obeyed', async () => {
  const exam = await gradeline.exam();
  const teacher = await gradeline.member(exam.institute, 'TeacherEnrollment');
  const [asker, peer] = [await exam.take(), await exam.take()];
  const [{ id: question }] = asker.questions;
  expect(outcome(await asker.comment(question, 'x'.repeat(2001)))).toBe('400 bad_field');
  expect((await asker.comment(question, 'Why Lima?')).status).toBe(303);

  const [{ id }] = (await teacher.get(`/exams/${exam.id}/comments`)).results;
  ok(await teacher.admin('POST', `/comments/${id}/replies`, { text: 'Since 1535.' }));
  expect(await read(peer)).toMatch(/Why Lima\?.*Teacher.*Since 1535\./);

  const deny = (permission: string) =>
    gradeline.api('PUT', `/accounts/${exam.institute.id}/roles/StudentEnrollment`, {
      permissions: { [permission]: { explicit: 1, enabled: 0 } },
    });
  await deny('post_to_forum');
  expect((await peer.comment(question, 'Me too')).status).toBe(403);
  ok(await teacher.admin('PATCH', `/comments/${id}`, { hidden: true }));
  expect(await read(peer)).not.toMatch(/Why Lima|1535/);
});
