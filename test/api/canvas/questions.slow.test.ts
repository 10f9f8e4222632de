import { expect, test } from 'vitest';
import { newTaker, solveInCanvas } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { essay, quizOf, SIX_TYPES, sizes } from '../../support/quizzes.ts';

const gradeline = useGradeline();

async function started(files = SIX_TYPES, settings = {}) {
  const taker = await newTaker(await gradeline.exam(files, settings));
  await taker.start();
  const questions = Object.fromEntries(
    (await taker.questions()).map((each) => [each.question_name, each]),
  );
  const echo = async (name: string, answer: unknown) =>
    ok(await taker.answer([{ id: questions[name].id, answer }])).quiz_submission_questions[0]
      .answer;
  return { taker, questions, echo };
}

test('each type appears as a Canvas type, in a stable order and without its key', async () => {
  const { taker, questions } = await started();
  expect(
    Object.values(questions).map(({ question_type }) => question_type.replace('_question', '')),
  ).toEqual([
    ...[
      'multiple_choice',
      'multiple_answers',
      'fill_in_multiple_blanks',
      'matching',
      'matching',
      'essay',
    ],
  ]);
  expect(JSON.stringify(questions)).not.toMatch(/correct|weight|points_possible/);
  expect(await taker.questions()).toEqual(Object.values(questions));
});

test('pairs and positions merge with earlier ones, and earn partial credit', async () => {
  const { taker, questions, echo } = await started(
    quizOf({ sizes: { ...sizes, partial_answer: true } }),
  );
  const [first, second] = solveInCanvas(questions.sizes);
  await echo('sizes', [first]);
  expect((await echo('sizes', [second])).map(({ match_id }) => match_id)).toEqual([
    String(first.match_id),
    String(second.match_id),
    null,
    null,
  ]);

  expect(ok(await taker.complete()).quiz_submissions[0].score).toBe(50);
  const [graded] = await taker.questions();
  expect([graded.correct, graded.answer]).toEqual(['partial', undefined]);
});

test('dropdowns take ids, and among typed blanks their texts too', async () => {
  const dropdown = { correct: 'b', options: ['a', 'b'] };
  const { taker, questions, echo } = await started(
    quizOf({
      lists: { type: 'FillIn', context: 'X Y', items: { X: dropdown, Y: dropdown } },
      mixed: { type: 'FillIn', context: 'X Y', items: { X: dropdown, Y: { correct: '7' } } },
    }),
  );
  const idOf = (blank: string) =>
    questions.lists.answers.find(({ blank_id, text }) => blank_id === blank && text === 'b').id;
  expect(questions.lists.question_type).toBe('multiple_dropdowns_question');
  expect((await taker.answer([{ id: questions.lists.id, answer: { X: idOf('Y') } }])).status).toBe(
    400,
  );
  expect(await echo('lists', { X: idOf('X'), Y: idOf('Y') })).toEqual({
    X: String(idOf('X')),
    Y: String(idOf('Y')),
  });
  await echo('mixed', { X: 'b' });
  expect(await echo('mixed', { Y: 7 })).toEqual({ X: 'b', Y: '7' });
  expect(ok(await taker.complete()).quiz_submissions[0].score).toBe(100);
});

test("an essay's markup comes back as text", async () => {
  const { echo } = await started(quizOf({ essay }));
  expect(await echo('essay', '1 < 2 & "so"')).toBe('1 < 2 & "so"');
  expect(await echo('essay', '<script>f()</script>')).toBe('&lt;script&gt;f()&lt;/script&gt;');
});

test('one invalid answer is named and saves none, while an unknown question is passed over', async () => {
  const { taker, questions } = await started();
  const sound = { id: questions.capital.id, answer: solveInCanvas(questions.capital) };
  for (const [name, answer] of [
    ['evens', [99]],
    ['sum', { NO: '1' }],
    ['sounds', [{ answer_id: 1, match_id: 99 }]],
    ['sizes', 'x'],
    ['essay', 'x'.repeat(17_000)],
  ]) {
    const { status, body } = await taker.answer([sound, { id: questions[name].id, answer }]);
    expect([status, body.message]).toEqual([
      400,
      expect.stringContaining(`question ${questions[name].id}`),
    ]);
  }
  expect(await taker.questions()).toEqual(Object.values(questions));
  expect(
    ok(await taker.answer([sound, { id: 999_999, answer: 1 }])).quiz_submission_questions,
  ).toMatchObject([sound]);
});

test('a question is flagged and unflagged, and keeps its answer', async () => {
  const { taker, questions, echo } = await started();
  const { id } = questions.essay;
  expect(ok(await taker.flag(id, 'flag')).quiz_submission_questions).toMatchObject([
    { id, flagged: true, answer: null },
  ]);
  await echo('essay', 'Kept');
  expect(ok(await taker.flag(id, 'unflag')).quiz_submission_questions).toMatchObject([
    { flagged: false, answer: 'Kept' },
  ]);
  expect((await taker.flag(999_999, 'flag')).status).toBe(404);
});

test("writing is refused with Canvas's statuses, and hidden results stay hidden", async () => {
  const { taker } = await started(SIX_TYPES, { review: 'never' });
  const status = async (rest = {}, answers: unknown = []) =>
    (await taker.answer(answers, rest)).status;
  expect([
    await status({}, 'x'),
    await status({ validation_token: 'x' }),
    await status({ attempt: 2 }),
  ]).toEqual([400, 403, 400]);
  ok(await taker.complete());
  expect(await status()).toBe(403);
  const path = `/quiz_submissions/${taker.submission.id}/questions`;
  expect([
    (await taker.user.canvas('GET', path)).status,
    (await gradeline.canvas('GET', path)).status,
  ]).toEqual([403, 200]);
});
