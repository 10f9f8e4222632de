import { expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { capital, essay, quizOf } from '../../support/quizzes.ts';
import { verifies } from '../../support/signing.ts';

const gradeline = useGradeline();
const QUIZ = quizOf({
  capital: { ...capital, score: 50 },
  why: { ...essay, score: 25 },
  how: { ...essay, score: 25 },
});
const history = async ({ id }) => (await gradeline.get(`/attempts/${id}/results`)).results;

test('each change is a delivered revision, and the last mark completes the result', async () => {
  const exam = await gradeline.exam(QUIZ);
  const student = await exam.take();
  expect(await student.result(1)).toMatchObject({ status: 'pending', score: '50.00' });

  ok(await exam.mark(student, { why: { score: 20.005 } }));
  expect(await student.result(2)).toMatchObject({
    status: 'pending',
    score: '70.01',
    correct_count: '2',
  });
  ok(await exam.mark(student, { how: { score: 0 } }));
  const last = await student.result(3);
  expect(last).toMatchObject({ status: 'completed', score: '70.01', incorrect_count: '1' });
  expect(verifies(exam.institute.secret, last)).toBe(true);

  expect((await history(student)).map(({ cause, author_id }) => [cause, author_id])).toEqual([
    ['graded', null],
    ['marked', 1],
    ['marked', 1],
  ]);
  expect(
    (await gradeline.get(`/audit-log?action=attempt.marked&subject_id=${student.id}`)).results[1]
      .details,
  ).toMatchObject({
    score_before: '50.00',
    score_after: '70.01',
  });
});

test('null changes nothing, an empty comment removes one, and fudge points replace', async () => {
  const exam = await gradeline.exam(QUIZ);
  const student = await exam.take(['capital']);
  const after = async (mark: object, rest = {}) => {
    ok(await exam.mark(student, { capital: mark }, rest));
    const { revision, score, questions } = (await history(student)).at(-1);
    return [revision, score, questions[0].comment];
  };
  expect(await after({ score: 40, comment: 'Close' }, { fudge_points: 3 })).toEqual([
    2,
    '43.00',
    'Close',
  ]);
  expect(await after({ score: null, comment: null }, { fudge_points: null })).toEqual([
    2,
    '43.00',
    'Close',
  ]);
  expect(await after({ score: '' }, { fudge_points: -45.5 })).toEqual([3, '-5.50', 'Close']);
  expect(await after({ comment: '' })).toEqual([4, '-5.50', null]);
});

test('only the attempt that is named changes', async () => {
  const exam = await gradeline.exam(QUIZ);
  const first = await exam.take(['capital']);
  ok(await exam.mark(first, {}, { fudge_points: 1 }));
  const second = await exam.take(['capital'], { email: first.launch.email });
  ok(await exam.mark(second, { capital: { score: 7 } }));
  expect([(await history(first)).at(-1).score, (await history(second)).at(-1).score]).toEqual([
    '51.00',
    '7.00',
  ]);
});

test('marks made at once are all kept', async () => {
  const exam = await gradeline.exam(QUIZ);
  const student = await exam.take();
  await Promise.all(
    ['capital', 'why', 'how'].map((title) => exam.mark(student, { [title]: { score: 1 } })),
  );
  expect((await history(student)).at(-1)).toMatchObject({ revision: 4, score: '3.00' });
});

test('a bad mark is named, and changes nothing', async () => {
  const exam = await gradeline.exam(QUIZ);
  const [student, running] = [await exam.take(), await exam.begin()];
  for (const [who, mark, rest, cause] of [
    [student, { score: -1 }, {}, /score.*must be at least 0/],
    [student, { score: 'many' }, {}, /score/],
    [student, {}, { attempt: 9 }, /"attempt" is 9/],
    [student, {}, { attempt: undefined }, /attempt.*is missing/],
    [student, {}, { questions: { 999999: { score: 1 } } }, /no question "999999"/],
    [running, { score: 1 }, {}, /not complete/],
  ] as const) {
    const { status, body } = await exam.mark(who, { how: { score: 5 }, why: mark }, rest);
    expect([status, body.message]).toEqual([400, expect.stringMatching(cause)]);
  }
  expect(await history(student)).toHaveLength(1);
});
