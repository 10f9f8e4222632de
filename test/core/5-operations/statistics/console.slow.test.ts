import { expect, test } from 'vitest';
import { getExam } from '#records/exams/exam.ts';
import { keyLooksWrong, readItems } from '#operations/statistics/items.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { request } from '../../../support/http.ts';
import { capital, choices, idOf, quizOf, solveAll } from '../../../support/quizzes.ts';

const gradeline = useGradeline();

test('with blank answers, the console shows the textbook’s alpha, and Canvas’s route its own', async () => {
  const exam = await gradeline.exam(quizOf({ a: capital, b: capital, c: capital, d: capital }));
  for (const right of ['abcd', 'abc', 'a', '']) await exam.take([...right]);

  // The items' variances are 3, 4, 4 and 3 sixteenths, and that of the totals is 2.5: 4/3 × (1 − 0.875/2.5).
  const page = await request('GET', `${gradeline.url}/admin/exams/${exam.id}/statistics`, {
    token: gradeline.token,
  });
  expect(page.text).toContain('alpha</dt><dd>0.87</dd>');
  const { quiz_statistics } = await gradeline.api('GET', `${exam.quizPath}/statistics`);
  expect(quiz_statistics[0].question_statistics[0].alpha).toBeCloseTo(4 / 3);
});

test('a wrong key is flagged even when its points lift those who hit it above those who know better', async () => {
  const wrong = { ...capital, score: 60, choices: choices('Lima', '*Quito') };
  const exam = await gradeline.exam(
    quizOf({ wrong, a: { ...capital, score: 20 }, b: { ...capital, score: 20 } }),
  );
  async function sit(right: string[], choice: string) {
    const student = await exam.begin();
    const { id, choices: shown } = student.question('wrong');
    await student.save({ ...solveAll(student.questions, right), [id]: idOf(shown, choice) });
    await student.finish();
  }
  for (let count = 0; count < 11; count++) await sit(count < 6 ? ['a', 'b'] : ['a'], 'Lima');
  await sit([], 'Quito');

  const { items } = await readItems(gradeline.core, await getExam(gradeline.core.db, exam.id));
  expect(items[0].pointBiserial).toBeGreaterThan(0);
  expect(items.map(keyLooksWrong)).toEqual([true, false, false]);
});
