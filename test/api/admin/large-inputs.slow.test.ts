import { expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { outcome } from '../../support/http.ts';
import { evens, ONE_QUESTION, quizOf } from '../../support/quizzes.ts';

const gradeline = useGradeline();

test('a roster with a million empty rows makes the attempts of its students', async () => {
  const body = new FormData();
  const roster = `email,name\r\na@example.org,A\r\n${',,,,\r\n'.repeat(1_000_000)}b@example.org,B`;
  body.set('roster', new Blob([roster]), 'class.csv');
  const { rows } = await (await gradeline.exam()).postBatch(undefined, { body });
  expect(rows.map(({ line, email, error }) => [line, email, error])).toEqual([
    [2, 'a@example.org', null],
    [1_000_003, 'b@example.org', null],
  ]);
});

test('a batch keeps every row, however many statements store them', async () => {
  const attempts = Array.from({ length: 2001 }, () => ({}));
  expect(await (await gradeline.exam()).postBatch({ attempts })).toMatchObject({
    total: 2001,
    failed: 2001,
  });
});

test('long numbers, lists and forms are refused without being worked through', async () => {
  const exam = await gradeline.exam(quizOf({ evens }));
  const student = await exam.begin();
  const extend = (quiz_extensions) =>
    gradeline.canvas('POST', `${exam.quizPath}/extensions`, { quiz_extensions });
  const nulls = Array(200_000).fill(null);

  const long = `${'1'.repeat(900_000)}x`;
  expect((await extend([{ user_id: long }])).text).toMatch(/must be an id/);
  expect((await extend([{ user_id: 1, extra_time: long }])).text).toMatch(/must be a number/);
  expect((await extend(nulls)).text).toMatch(/at most 1000 entries/);
  expect((await student.save({ [student.questions[0].id]: nulls })).text).toMatch(/200000 entries/);
  const form = { title: 'x'.repeat(2 ** 20) };
  expect(outcome(await gradeline.admin('POST', '/exams', undefined, { form }))).toBe(
    '413 body_too_large',
  );
});

test('a file that is not base64 is named', async () => {
  const { id } = await gradeline.institute();
  for (const base64 of ['QUJD!!!!', 'QUJ', 'QU JD', 'QQ==QUJD', 'QUJŁ']) {
    const files = { ...ONE_QUESTION, 'a.png': { base64 } };
    const { body } = await gradeline.admin('POST', '/exams', { institute_id: id, files });
    expect(body.error?.message, base64).toMatch(/a\.png.*base64/);
  }
});
