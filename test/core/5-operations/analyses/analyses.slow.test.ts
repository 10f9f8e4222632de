import { expect, test } from 'vitest';
import { ANSWER_GROUPS } from '#operations/analyses/answer-groups.ts';
import { askFor } from '#operations/analyses/ask.ts';
import { getExam } from '#records/exams/exam.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { quizOf, sum } from '../../../support/quizzes.ts';

const gradeline = useGradeline();

test('a result is reused until there is a newer grade', async () => {
  const exam = await gradeline.exam(quizOf({ sum }));
  const questionId = Number((await exam.take()).question('sum').id);
  const { core } = gradeline;
  const ask = async () =>
    askFor(core, await getExam(core.db, exam.id), ANSWER_GROUPS, { questionId });
  const first = await ask();
  expect(first).toMatchObject({ state: 'done', result: [{ count: 1 }] });
  expect(await ask()).toEqual(first);
  await exam.take();
  expect(await ask()).not.toEqual(first);
});
