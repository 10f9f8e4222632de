import { describe, expect, test } from 'vitest';
import { newTaker } from '../../../support/canvas-taker.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, request } from '../../../support/http.ts';
import { capital, choices, evens, idOf, quizOf, solveAll, sum } from '../../../support/quizzes.ts';
import { quizFrom } from '../../../support/schemes.ts';

const gradeline = useGradeline();

function paper({ key = 'Lima', physics = 4, ...root } = {}) {
  const city = {
    ...capital,
    choices: choices(
      ...['Lima', 'Quito', 'Bogotá'].map((each) => (each === key ? `*${each}` : each)),
    ),
  };
  const outline = {
    total: 8 + physics,
    penalty: 1,
    ...root,
    sections: [
      {
        title: 'Geography',
        statement: 'Look south.',
        questions: [{ title: 'capital', file: 'city-1', score: physics }],
      },
      {
        title: 'Numbers',
        questions: [
          { title: 'evens', file: 'evens-2', score: 4 },
          { title: 'sum', pick: 1, from: ['sum-3', 'sum-4'], score: 4, penalty: 0 },
        ],
      },
    ],
  };
  return quizFrom(outline, {
    city,
    evens,
    sum: { ...sum, feedback: 'Together they make $total.' },
  });
}

/** Picks a city, and gets the other questions with these titles right. */
async function sit(exam, city: string, titles: string[] = [], fields = {}) {
  const student = await exam.begin(fields);
  const { id, choices } = student.question('capital');
  ok(await student.save({ ...solveAll(student.questions, titles), [id]: idOf(choices, city) }));
  await student.finish();
  return student;
}

const scoresOf = (...students) =>
  Promise.all(students.map(async (each) => (await each.record()).score));

test('a total, a penalty and sections show wherever a mark does', async () => {
  const exam = await gradeline.exam(paper(), { enable_ranks: true, pass_percentage: 50 });
  const passed = await sit(exam, 'Quito', ['evens', 'sum']);
  const failed = await sit(exam, 'Quito');

  expect(passed.questions.map(({ section, penalty }) => [section, penalty])).toEqual([
    [0, 1],
    [1, 1],
    [1, undefined],
  ]);
  expect(JSON.stringify(await passed.settled())).not.toContain('Together');
  expect(await passed.settled()).toMatchObject({
    max_score: '12.00',
    sections: [{ title: 'Geography', statement: 'Look south.' }, { title: 'Numbers' }],
  });
  expect(await failed.result()).toMatchObject({
    score: '-1.00',
    max_score: '12.00',
    percentage: '-8.33',
    rank: '2',
    total_count: '3',
  });
  expect(await passed.record()).toMatchObject({
    score: '7.00',
    max_score: '12.00',
    percentage: 58.33,
    result: 'Pass',
    rank: 1,
  });
  expect(await failed.record()).toMatchObject({ result: 'Fail', rank: 2 });
  const { results } = await gradeline.get(`/attempts/${passed.id}/results`);
  expect(results[0].sections).toMatchObject([
    { title: 'Geography', score: '-1.00', max_score: '4.00', incorrect_count: 1 },
    { title: 'Numbers', score: '8.00', max_score: '8.00', correct_count: 2 },
  ]);

  const [a, b] = passed.question('sum').context.match(/\d+/g).map(Number);
  const review = (await passed.review()).text;
  for (const words of [
    '7.00</strong> / 12',
    '-1.00 / 4',
    'Look south.',
    `Together they make ${a + b}.`,
  ])
    expect(review).toContain(words);
  const [header, first] = (
    await gradeline.admin('GET', `/exams/${exam.id}/results.csv`)
  ).text.split('\r\n');
  expect(header).toMatch(
    /max_score,percentage,section 1: Geography,section 2: Numbers,percentile,/,
  );
  expect(first).toMatch(/,12.00,-8.33,-1.00,0.00,/);

  expect(await gradeline.api('GET', exam.quizPath)).toMatchObject({
    points_possible: 12,
    question_count: 3,
  });
  const [statistics] = (await gradeline.api('GET', `${exam.quizPath}/statistics`)).quiz_statistics;
  expect(statistics.submission_statistics).toMatchObject({
    score_low: -1,
    score_average: 3,
    scores: { '-8': 1, 58: 1 },
  });
  expect(
    statistics.question_statistics
      .slice(2)
      .map(({ responses }) => responses)
      .sort(),
  ).toEqual([0, 1]);
  const page = await request('GET', `${gradeline.url}/admin/attempts/${passed.id}`, {
    token: gradeline.token,
  });
  expect(page.text).toContain('7.00 / 12');
});

test('a mark may be as low as the penalty, and the least score holds around fudge points', async () => {
  const exam = await gradeline.exam(paper({ min_score: 0 }));
  const student = await sit(exam, 'Quito');
  expect((await student.review()).text).toContain('No score in this exam is below 0.00.');
  expect((await exam.mark(student, { evens: { score: -1.01 } })).status).toBe(400);
  ok(await exam.mark(student, { evens: { score: -1 } }, { fudge_points: 0.5 }));
  expect(await scoresOf(student)).toEqual(['0.50']);
  ok(await exam.mark(student, {}, { fudge_points: -3 }));
  expect(await scoresOf(student)).toEqual(['0.00']);
});

test("unticking everything through Canvas's routes costs nothing", async () => {
  const taker = await newTaker(await gradeline.exam(paper()));
  ok(await taker.start());
  const { id, answers } = (await taker.questions())[1];
  ok(await taker.answer([{ id, answer: [answers[0].id] }]));
  ok(await taker.answer([{ id, answer: [] }]));
  expect(ok(await taker.complete()).quiz_submissions[0]).toMatchObject({
    score: 0,
    quiz_points_possible: 12,
  });
  expect((await taker.questions())[2].neutral_comments_html).toMatch(/Together they make \d+/);
});

describe('a regrade', () => {
  test('brings in a penalty and a least score, and each can be undone', async () => {
    const exam = await gradeline.exam(paper());
    const students = [
      await sit(exam, 'Quito'),
      await sit(exam, 'Quito', ['evens']),
      await sit(exam, 'Lima'),
    ];
    await exam.addVersion(paper({ penalty: '50%' }));
    const harsher = await exam.regrade();
    expect(await scoresOf(...students)).toEqual(['-2.00', '2.00', '4.00']);
    expect(harsher.distribution.after).toEqual([1, 1, 0, 1, 0, 0, 0, 0, 0, 0]);

    await exam.addVersion(paper({ penalty: '50%', min_score: 0 }));
    const floored = await exam.regrade();
    expect(floored).toMatchObject({ changed: 1, raised: 1 });
    ok(await exam.mark(students[0], {}, { fudge_points: 1 }));
    expect(await scoresOf(...students)).toEqual(['1.00', '2.00', '4.00']);

    for (const [{ id }, scores] of [
      [harsher, ['1.00', '2.00', '4.00']],
      [floored, ['0.00', '3.00', '4.00']],
    ]) {
      ok(await gradeline.admin('POST', `/regrades/${id}/undo`));
      await gradeline.regradeEnded(id);
      expect(await scoresOf(...students)).toEqual(scores);
    }
  });

  test('shows the worked solution of the corrected version, until it is undone', async () => {
    const withKey = (first: string, second: string, feedback: string) =>
      quizOf({ capital: { ...capital, choices: choices(first, second), feedback } });
    const exam = await gradeline.exam(withKey('Lima', '*Quito', 'It lies on the equator.'));
    const student = await sit(exam, 'Lima');
    await exam.addVersion(withKey('*Lima', 'Quito', 'It lies by the sea.'));
    const { id } = await exam.regrade();
    expect((await student.review()).text).toContain('It lies by the sea.');
    ok(await gradeline.admin('POST', `/regrades/${id}/undo`));
    await gradeline.regradeEnded(id);
    expect((await student.review()).text).toContain('It lies on the equator.');
  });

  test('for another penalty leaves both keys accepted', async () => {
    const exam = await gradeline.exam(paper({ key: 'Quito' }));
    const students = [await sit(exam, 'Quito'), await sit(exam, 'Lima'), await sit(exam, 'Bogotá')];
    await exam.addVersion(paper());
    await exam.regrade({ policy: 'current_and_previous_correct' });
    await exam.addVersion(paper({ penalty: 2 }));
    await exam.regrade();
    expect(await scoresOf(...students)).toEqual(['4.00', '4.00', '-2.00']);
  });

  test('gives full credit for an optional question to those whose answer counted', async () => {
    const questions = [1, 2].map((number) => ({
      title: `q${number}`,
      file: `city-${number}`,
      score: 4,
    }));
    const exam = await gradeline.exam(
      quizFrom(
        { total: 4, penalty: 1, sections: [{ answer_any: 1, questions }] },
        { city: capital },
      ),
    );
    const students = [];
    for (const titles of [['q2'], ['q1', 'q2'], []]) {
      const student = await exam.begin();
      const answers = titles
        .map(student.question, student)
        .map(({ id, choices }) => [id, idOf(choices, 'Quito')]);
      ok(await student.save(Object.fromEntries(answers)));
      await student.finish();
      students.push(student);
    }
    await exam.regrade({ questions: { 'city-2': 'full_credit' } });
    expect(await scoresOf(...students)).toEqual(['4.00', '-1.00', '0.00']);
    expect((await students[1].review()).text).toContain('Not counted');
    expect((await exam.mark(students[1], { q2: { score: 4 } })).text).toContain(
      'not among the answers that count',
    );
  });
});

test('versions with different totals are kept and ranked by percentage, and the upload says so', async () => {
  const exam = await gradeline.exam(paper(), { enable_ranks: true, allowed_attempts: -1 });
  const retaker = { email: 'retaker@example.org' };
  const first = await sit(exam, 'Lima', ['evens'], retaker);
  const { problems } = await exam.addVersion(paper({ physics: 12 }));
  expect(problems).toMatchObject([
    {
      code: 'new_attempts_only',
      message: expect.stringContaining('"total", the score of "city-1"'),
    },
  ]);
  const [second, other] = [await sit(exam, 'Lima', [], retaker), await sit(exam, 'Lima')];

  // 8 of 12 beats 12 of 20.
  expect(await second.record()).toMatchObject({
    score: '12.00',
    max_score: '20.00',
    kept_score: '8.00',
    rank: 1,
  });
  expect(await other.record()).toMatchObject({ rank: 2, max_rank: 2 });
  await exam.change({ scoring_policy: 'keep_average' });
  // (8/12 + 12/20) / 2 of 20.
  expect(await first.record()).toMatchObject({ max_score: '12.00', kept_score: '12.67', rank: 1 });
});
