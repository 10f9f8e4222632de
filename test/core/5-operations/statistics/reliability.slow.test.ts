import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { request } from '../../../support/http.ts';
import { capital, quizOf } from '../../../support/quizzes.ts';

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
