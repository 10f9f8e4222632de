import { CanvasApi } from '@kth/canvas-api';
import { expect, test } from 'vitest';
import { formOf } from '../../support/canvas-forms.ts';
import { solveInCanvas } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { SIX_TYPES } from '../../support/quizzes.ts';

const gradeline = useGradeline();

const CLIENTS = {
  '@kth/canvas-api': (user) => {
    const canvas = new CanvasApi(`${gradeline.url}/api/v1`, user.token, {
      disableThrottling: true,
    });
    return async (method: string, path: string, body?: object) =>
      (
        await (method === 'GET'
          ? canvas.get(path.slice(1))
          : canvas.request(path.slice(1), method, body))
      ).json;
  },
  "canvasapi's forms": (user) => async (method: string, path: string, body?: object) =>
    ok(await user.canvas(method, path, undefined, { form: body && formOf(body) })),
};

test.for(Object.keys(CLIENTS))('an exam is taken and marked with %s', async (name) => {
  const exam = await gradeline.exam(SIX_TYPES, { time_limit: 30, access_code: '1234' });
  const people = [
    await gradeline.member(exam.institute, 'StudentEnrollment'),
    await gradeline.member(exam.institute, 'StudentEnrollment'),
  ];
  const student = CLIENTS[name](people[0]);
  const teacher = CLIENTS[name](await gradeline.member(exam.institute, 'TeacherEnrollment'));

  const quiz_extensions = people.map(({ id }, index) => ({
    user_id: id,
    extra_time: 10 * (index + 1),
  }));
  expect(
    (await teacher('POST', `${exam.quizPath}/extensions`, { quiz_extensions })).quiz_extensions,
  ).toMatchObject(quiz_extensions);
  expect(await student('GET', `/courses/${exam.institute.course_id}/quizzes`)).toMatchObject([
    { id: exam.id, title: 'Test quiz' },
  ]);

  const [started] = (
    await student('POST', `${exam.quizPath}/submissions`, { access_code: '1234', preview: false })
  ).quiz_submissions;
  const path = `${exam.quizPath}/submissions/${started.id}`;
  expect((await student('GET', `${path}/time`)).time_left).toBeCloseTo(40 * 60, -2);
  const credentials = {
    attempt: 1,
    validation_token: started.validation_token,
    access_code: '1234',
  };

  const questions = (await student('GET', `/quiz_submissions/${started.id}/questions`))
    .quiz_submission_questions;
  const quiz_questions = questions.map((question) => ({
    id: question.id,
    answer: solveInCanvas(question),
  }));
  await student('POST', `/quiz_submissions/${started.id}/questions`, {
    ...credentials,
    quiz_questions,
  });
  expect((await student('POST', `${path}/complete`, credentials)).quiz_submissions).toMatchObject([
    { workflow_state: 'pending_review', score: 80, course_id: exam.institute.course_id },
  ]);

  const marks = {
    [questions[5].id]: { score: 12.5, comment: 'Fair' },
    [questions[0].id]: { score: 9 },
  };
  const marked = await teacher('PUT', path, {
    quiz_submissions: [{ attempt: 1, fudge_points: -2.4, questions: marks }],
  });
  expect(marked.quiz_submissions).toMatchObject([
    { workflow_state: 'complete', score: 89.1, kept_score: 89.1, fudge_points: -2.4 },
  ]);
});

test('@kth/canvas-api follows the pages of a list', async () => {
  const { id } = await gradeline.institute();
  const canvas = new CanvasApi(`${gradeline.url}/api/v1`, gradeline.token, {
    disableThrottling: true,
  });
  expect(await canvas.listItems(`accounts/${id}/roles`, { per_page: 4 }).toArray()).toHaveLength(6);
});
