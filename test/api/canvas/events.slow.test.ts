import { expect, test } from 'vitest';
import { realClient } from '../../support/canvas-client.ts';
import { formOf } from '../../support/canvas-forms.ts';
import { newTaker } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { capital, essay, quizOf } from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();

async function sitting() {
  const exam = await gradeline.exam(quizOf({ capital, essay }));
  const taker = await newTaker(exam);
  ok(await taker.start());
  const path = `${exam.quizPath}/submissions/${taker.submission.id}/events`;
  const teacher = realClient(await gradeline.member(exam.institute, 'TeacherEnrollment'));
  const all = async (query = {}) => (await teacher('GET', path, query)).quiz_submission_events;
  // The server notes a device a moment after its first request.
  const events = async (query = {}) =>
    (await all(query))
      .filter(({ event_type }) => event_type !== 'session_started')
      .map(({ event_type, event_data }) => [event_type, event_data]);
  return { taker, path, all, events, questions: await taker.questions() };
}

test("an attempt's changed answers are listed as Canvas writes them", async () => {
  const { taker, all, events, questions } = await sitting();
  const [choice, open] = ['capital', 'essay'].map((name) =>
    questions.find((each) => each.question_name === name),
  );
  const picked = choice.answers[1].id;
  for (const answer of [picked, picked, null]) ok(await taker.answer([{ id: choice.id, answer }]));
  ok(await taker.answer([{ id: open.id, answer: 'x'.repeat(300) }]));
  const expected = [
    ['question_answered', [{ quiz_question_id: String(choice.id), answer: picked }]],
    ['question_answered', [{ quiz_question_id: String(choice.id), answer: null }]],
    ['question_answered', [{ quiz_question_id: String(open.id), answer: null, length: 300 }]],
  ];
  expect(await events()).toEqual(expected);
  const session = await until('the device is noted', async () =>
    (await all()).find(({ event_type }) => event_type === 'session_started'),
  );
  expect(session).toMatchObject({
    id: expect.stringMatching(/^\d+$/),
    event_data: { user_agent: 'node' },
  });

  ok(await taker.complete());
  ok(await taker.start());
  expect([await events(), await events({ attempt: 1 })]).toEqual([[], expected]);
});

test("a student's client posts events whole, or by name as canvasapi does", async () => {
  const { taker, path, all, events, questions } = await sitting();
  const id = String(questions[0].id);
  const client_timestamp = new Date().toISOString();
  const quiz_submission_events = [
    { event_type: 'session_started', event_data: { user_agent: 'Kiosk' }, client_timestamp },
    { event_type: 'question_viewed', event_data: [id], client_timestamp },
    {
      event_type: 'question_flagged',
      event_data: { question_id: id, flagged: true },
      client_timestamp,
    },
  ];
  await realClient(taker.user)('POST', path, { quiz_submission_events });
  // A client that has heard no reply sends them again.
  await realClient(taker.user)('POST', path, { quiz_submission_events });
  const form = formOf({ quiz_submission_events: ['page_blurred', 'page_focused'] });
  expect((await taker.user.canvas('POST', path, undefined, { form })).status).toBe(204);

  expect(await events()).toEqual([
    ['question_viewed', [id]],
    ['question_flagged', { questionId: id, flagged: true }],
    ['page_blurred', null],
    ['page_focused', null],
  ]);
  expect(await all()).toContainEqual(
    expect.objectContaining({ event_data: { user_agent: 'Kiosk' } }),
  );
  const page = await gradeline.get(`/attempts/${taker.submission.attempt_id}/events`);
  expect(page.results.map(({ type }) => type)).toContain('page_left');
});

test('only its student adds to a log, while the attempt runs, and never an answer', async () => {
  const { taker, path, events } = await sitting();
  const post = (user, ...quiz_submission_events) =>
    user.canvas('POST', path, { quiz_submission_events });
  const forged = await post(taker.user, 'page_blurred', 'question_answered');
  expect([forged.status, forged.body.message]).toEqual([
    400,
    expect.stringContaining('[1].event_type'),
  ]);
  expect((await post(gradeline, 'page_blurred')).status).toBe(403);
  expect((await taker.user.canvas('GET', path)).status).toBe(403);
  ok(await taker.complete());
  expect((await post(taker.user, 'page_blurred')).status).toBe(409);
  expect(await events()).toEqual([]);
});

test('a long log comes whole', async () => {
  const { taker, events } = await sitting();
  await gradeline.sql(
    `insert into attempt_events (attempt_id, type) select $1, 'page_left' from generate_series(1, 4500)`,
    [taker.submission.attempt_id],
  );
  expect(await events()).toHaveLength(4500);
});
