import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { capital, choices, essay, evens, quizOf } from '../../../support/quizzes.ts';
import { correctedExam, havingPicked, WRONG_KEY } from '../../../support/regrading.ts';

const gradeline = useGradeline();

// The students of a corrected exam picked Lima, which is right, Quito, which was the key, and Bogotá.
const [BY_OLD_KEY, BY_NEW_KEY, BY_BOTH, ALL_RIGHT] = [
  ['50.00', '100.00', '50.00'],
  ['100.00', '50.00', '50.00'],
  ['100.00', '100.00', '50.00'],
  ['100.00', '100.00', '100.00'],
];
const named = (policy: string) => ({ questions: { capital: policy } });
const OTHER_QUESTION_MENDED = quizOf({ capital, evens: { ...evens, text: 'The evens question.' } });

test.for([
  [named('full_credit'), ALL_RIGHT],
  [named('current_and_previous_correct'), BY_BOTH],
  [{}, BY_NEW_KEY],
])('%j given twice holds until both are undone, the first one first', async ([terms, expected]) => {
  const { exam, scores } = await correctedExam(gradeline);
  const [first, second] = [await exam.regrade(terms), await exam.regrade(terms)];
  await gradeline.undo(first);
  expect(await scores()).toEqual(expected);
  await gradeline.undo(second);
  expect(await scores()).toEqual(BY_OLD_KEY);
});

test.for([
  [named('current_and_previous_correct'), BY_BOTH],
  [{ policy: 'current_and_previous_correct' }, BY_BOTH],
  [{ only_if_higher: true }, BY_BOTH],
  [named('no_regrade'), BY_OLD_KEY],
  [named('full_credit'), ALL_RIGHT],
])('%j holds through other corrections, until the question is named', async ([terms, expected]) => {
  const { exam, scores } = await correctedExam(gradeline);
  await exam.regrade(terms);
  await exam.regrade({ questions: { evens: 'full_credit' } });
  await exam.addVersion(OTHER_QUESTION_MENDED);
  await exam.regrade();
  // A mended typo is no new key.
  await exam.addVersion(quizOf({ capital: { ...capital, text: 'The capital qeustion' }, evens }));
  await exam.regrade();
  expect(await scores()).toEqual(expected);

  await exam.regrade(named('current_correct_only'));
  expect(await scores()).toEqual(BY_NEW_KEY);
});

test.for([
  ['current_and_previous_correct', ['50.00', '50.00', '100.00']],
  ['no_regrade', ['50.00', '50.00', '100.00']],
  ['full_credit', ALL_RIGHT],
])('after %s, a third key gives %j', async ([policy, expected]) => {
  const { exam, scores } = await correctedExam(gradeline);
  await exam.regrade(named(policy));
  const third = { ...capital, choices: choices('Lima', 'Quito', '*Bogotá') };
  await exam.addVersion(quizOf({ capital: third, evens }));
  await exam.regrade();
  expect(await scores()).toEqual(expected);
});

test.for([
  [{ only_if_higher: true }],
  [{ policy: 'no_regrade', questions: { evens: 'current_correct_only' } }],
])('what %j left out is applied by a plain regrade of the same version', async ([terms]) => {
  const { exam, scores } = await correctedExam(gradeline);
  await exam.regrade(terms);
  await exam.regrade();
  expect(await scores()).toEqual(BY_NEW_KEY);
});

test('a regrade can be undone from under a later one that took its correction back', async () => {
  const { exam, scores } = await correctedExam(gradeline);
  const first = await exam.regrade();
  await exam.addVersion(WRONG_KEY);
  const second = await exam.regrade(named('current_and_previous_correct'));
  expect(await scores()).toEqual(BY_BOTH);
  await gradeline.undo(first);
  expect(await scores()).toEqual(BY_OLD_KEY);
  expect((await gradeline.undo(second)).state).toBe('undone');
});

test('an essay awaits its mark again once its full credit is undone', async () => {
  const student = await (await gradeline.exam(quizOf({ essay }))).take();
  const regrade = await student.exam.regrade({ policy: 'full_credit' });
  expect((await student.result(2)).status).toBe('completed');
  await gradeline.undo(regrade);
  expect((await student.result(3)).status).toBe('pending');
});

test('a regrade whose undo failed part-way is not applied again by the next', async () => {
  const { exam, scores } = await correctedExam(gradeline);
  const { id } = await gradeline.undo(await exam.regrade(named('full_credit')));
  await gradeline.sql(`update regrades set state = 'failed' where id = $1`, [id]);
  await exam.regrade();
  expect(await scores()).toEqual(BY_NEW_KEY);
});

/** Makes an exam's regrades look as migration 0008 leaves those that were stored before it. */
function asFirstEdition(exam) {
  return gradeline.sql(
    `with older as (update regrades set edition = 1 where exam_id = $1 returning id)
     update regrade_items set rescores = null where regrade_id in (select id from older)`,
    [exam.id],
  );
}

test('a stored regrade that named every question, as its console did, lifts no full credit', async () => {
  const exam = await gradeline.exam(WRONG_KEY);
  const student = await havingPicked(exam, 'Bogotá');
  await exam.regrade(named('full_credit'));
  const path = `/exams/${exam.id}/regrades`;
  await gradeline.stopWorkers();
  const { id } = ok(await gradeline.admin('POST', path, named('current_correct_only')));
  await asFirstEdition(exam);
  await gradeline.startWorkers();

  expect([(await gradeline.regradeEnded(id)).changed, (await exam.regrade()).changed]).toEqual([
    0, 0,
  ]);
  expect((await student.record()).score).toBe('100.00');
});

test('the policy of a stored regrade holds too, and can be undone', async () => {
  const { exam, scores } = await correctedExam(gradeline);
  const first = await exam.regrade();
  await exam.regrade(named('current_and_previous_correct'));
  await asFirstEdition(exam);
  expect((await exam.regrade()).changed).toBe(0);
  await gradeline.undo(first);
  expect(await scores()).toEqual(BY_BOTH);
});
