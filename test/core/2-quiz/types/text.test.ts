import { expect, test } from 'vitest';
import { loadQuiz } from '#quiz/files/load.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, request } from '../../../support/http.ts';
import { capital, evens, quizOf, sizes, solveAll } from '../../../support/quizzes.ts';

const gradeline = useGradeline();

const story = { type: 'Text', text: 'A town has $n mills.', script: 'n = 7', score: 0 };
const files = quizOf(
  {
    capital: { ...capital, score: 20 },
    story,
    evens: { ...evens, score: 30 },
    sizes: { ...sizes, score: 50 },
  },
  { shuffle: true },
);

test('a passage is shown in its place, and has no answer, number, score or count', async () => {
  const exam = await gradeline.exam(files);
  const student = await exam.begin();
  const { questions } = student;
  expect(questions.map(({ number }) => number)).toEqual([1, undefined, 2, 3]);
  expect(questions[0].title).toBe('capital');
  expect(questions[1]).toEqual({
    id: expect.any(String),
    type: 'Text',
    title: 'story',
    text: 'A town has 7 mills.',
  });

  const page = (await request('GET', student.pageUrl)).text;
  expect(page).toContain('A town has 7 mills.');
  expect(page.match(/data-question=/g)).toHaveLength(3);

  const refused = await student.save({ [questions[1].id]: 'seven' });
  expect([refused.status, refused.body.error.code]).toEqual([400, 'invalid_answer']);
  ok(await student.save(solveAll(questions, ['capital', 'sizes'])));
  await student.finish();
  expect(await student.result()).toMatchObject({
    score: '70.00',
    total_count: '3',
    unanswered_count: '1',
  });
  expect((await student.review()).text).toContain('A town has 7 mills.');

  const csv = await gradeline.admin('GET', `/exams/${exam.id}/results.csv`);
  expect(csv.text.match(/points: \w+/g)).toEqual([
    'points: capital',
    'points: evens',
    'points: sizes',
  ]);
  expect((await gradeline.api('GET', exam.quizPath)).question_count).toBe(3);
  const { quiz_statistics } = await gradeline.api('GET', `${exam.quizPath}/statistics`);
  expect(quiz_statistics[0].question_statistics).toHaveLength(3);

  await exam.regrade({ policy: 'full_credit' });
  expect(await student.result(2)).toMatchObject({ score: '100.00', correct_count: '3' });
});

test('a passage needs no score and takes none, while a question needs one', () => {
  const problemsWith = (...entries: string[]) => {
    const all = { ...files, 'quiz.yml': `questions: [${entries.join(', ')}]` };
    const { problems } = loadQuiz(
      new Map(Object.entries(all).map(([path, text]) => [path, Buffer.from(text)])),
    );
    return problems.map(({ message }) => message);
  };
  expect(problemsWith('{file: story}', '{file: capital, score: 100}')).toEqual([]);
  expect(problemsWith('{file: story, score: 10}', '{file: capital, score: 90}')).toEqual([
    'A passage has no score.',
  ]);
  expect(problemsWith('{file: story}', '{file: capital, score: 100}', '{file: evens}')).toEqual([
    '"questions[2].score" is missing.',
  ]);
});
