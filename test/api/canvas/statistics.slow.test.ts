import { execFileSync } from 'node:child_process';
import { expect, inject, test } from 'vitest';
import { realClient } from '../../support/canvas-client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import {
  capital,
  choices,
  essay,
  evens,
  FIVE_TYPES,
  idOf,
  quizOf,
  solve,
  sum,
} from '../../support/quizzes.ts';

const gradeline = useGradeline();
const statisticsOf = async (exam, query = '') =>
  (await gradeline.api('GET', `${exam.quizPath}/statistics${query}`)).quiz_statistics[0];

function wrongAnswer(question) {
  const right = solve(question);
  if (question.type === 'SingleChoice') return idOf(question.choices, 'Quito');
  if (question.type === 'Matching') return Object.fromEntries(Object.entries(right).slice(1));
  return question.type === 'FillIn'
    ? { TOTAL: '0' }
    : right.slice(1).concat(question.type === 'Ordering' ? right[0] : []);
}

/** A sign for each question: right, wrong or blank. */
async function sit(exam, row: string, fields = {}) {
  const student = await exam.begin(fields);
  const answerers = { 1: solve, 0: wrongAnswer, '-': () => null };
  await student.save(
    Object.fromEntries(
      student.questions.map((question, index) => [question.id, answerers[row[index]](question)]),
    ),
  );
  await student.finish();
  return student;
}

test('item analysis agrees with values computed apart, for every automatic type', async () => {
  const rows = [
    '11111',
    '11110',
    '1101-',
    '11100',
    '10101',
    '01100',
    '1-001',
    '01000',
    '-0010',
    '00000',
  ];
  const exam = await gradeline.exam(FIVE_TYPES);
  const students = await Promise.all(rows.map((row) => sit(exam, row)));
  const points = rows.map((row) =>
    [...row].map((sign) => (sign === '-' ? null : 20 * Number(sign))),
  );
  const expected = JSON.parse(
    execFileSync(inject('python'), ['test/support/item_analysis.py', JSON.stringify(points), '20']),
  );

  const { submission_statistics, question_statistics } = await statisticsOf(exam);
  expect(submission_statistics).toMatchObject({
    unique_count: 10,
    score_average: expect.closeTo(expected.mean, 8),
    score_stdev: expect.closeTo(expected.stdev, 8),
    score_high: 100,
    score_low: 0,
    scores: { 0: 1, 20: 2, 40: 2, 60: 3, 80: 1, 100: 1 },
  });
  for (const [index, item] of question_statistics.entries()) {
    const { difficulty, variance, biserial } = expected.items[index];
    const ours = [
      item.difficulty_index,
      item.variance,
      item.alpha,
      item.point_biserials[0].point_biserial,
    ];
    const theirs = [difficulty, variance, expected.alpha, biserial].map((value) =>
      expect.closeTo(value, 8),
    );
    // Everyone who answered the MultipleChoice ticked its second choice, and only the right ones its first.
    expect(ours).toEqual(theirs);
  }

  // The totals of the nine who answered are 0, 20, 40, 40, 60, 60, 60, 80 and 100.
  expect(question_statistics[0]).toMatchObject({
    answered_student_count: 9,
    bottom_student_count: 2,
    middle_student_count: 5,
    top_student_count: 2,
    correct_middle_student_count: 4,
    answers: [
      { text: 'Lima', responses: 6, correct: true },
      { text: 'Quito', responses: 3 },
      { responses: 0 },
    ],
    key_looks_wrong: false,
  });
  expect(question_statistics[0].point_biserials[2].point_biserial).toBeNull();

  // A retake changes what is kept, and leaves the analysis of first attempts alone.
  await sit(exam, '11111', { email: students[9].launch.email });
  const later = await statisticsOf(exam);
  expect([later.multiple_attempts_exist, later.submission_statistics.score_low]).toEqual([
    true,
    20,
  ]);
  expect(later.question_statistics).toEqual(question_statistics);
  expect((await statisticsOf(exam, '?all_versions=true')).submission_statistics.score_low).toBe(0);
});

test('a key that the stronger students disagree with is pointed out', async () => {
  const miskeyed = { ...capital, choices: choices('Lima', '*Quito', 'Bogotá'), score: 20 };
  const exam = await gradeline.exam(quizOf({ capital: miskeyed, evens: { ...evens, score: 80 } }));
  await Promise.all([...Array(7).fill('11'), ...Array(3).fill('00')].map((row) => sit(exam, row)));
  expect(
    (await statisticsOf(exam)).question_statistics.map((item) => item.key_looks_wrong),
  ).toEqual([true, false]);
});

test('an exam that no one has taken has empty statistics', async () => {
  expect(await statisticsOf(await gradeline.exam(FIVE_TYPES))).toMatchObject({
    submission_statistics: { unique_count: 0, score_average: null, scores: {} },
    question_statistics: Array(5).fill({ answered_student_count: 0, alpha: null }),
  });
});

test('blanks are counted by key and option, and essays by their points', async () => {
  const blanks = {
    ...sum,
    context: `${sum.context}, which is KIND`,
    partial_answer: true,
    items: { ...sum.items, KIND: { options: ['a sum', 'a product'], correct: 'a sum' } },
  };
  const exam = await gradeline.exam(quizOf({ blanks, essay }));
  const students = [];
  for (const typed of [{ KIND: 'a sum' }, { KIND: 'a product' }, { TOTAL: '0' }]) {
    const student = await exam.begin();
    const [filled, open] = ['blanks', 'essay'].map((title) => student.question(title));
    ok(await student.save({ [filled.id]: { ...solve(filled), ...typed }, [open.id]: 'Because.' }));
    await student.finish();
    students.push(student);
  }
  ok(await exam.mark(students[0], { essay: { score: 50 } }));
  ok(await exam.mark(students[1], { essay: { score: 12.5 } }));

  const { quiz_statistics } = await realClient(gradeline)('GET', `${exam.quizPath}/statistics`);
  const [filled, open] = quiz_statistics[0].question_statistics;
  expect(filled).toMatchObject({ answered: 3, correct: 1, partially_correct: 1, incorrect: 1 });
  const countsOf = ({ text, answers }) => [
    text,
    answers.map((each) => `${each.text} ${each.correct} ${each.responses}`),
  ];
  expect(Object.fromEntries(filled.answer_sets.map(countsOf))).toEqual({
    TOTAL: ['$total true 2', 'Other false 1', 'No Answer false 0'],
    KIND: ['a sum true 1', 'a product false 1', 'Other false 0', 'No Answer false 1'],
  });
  expect(open).toMatchObject({
    responses: 3,
    graded: 2,
    full_credit: 1,
    point_distribution: [
      { score: 12.5, count: 1 },
      { score: 50, count: 1 },
    ],
  });
});

test('statistics of some sections are refused by name', async () => {
  const { quizPath } = await gradeline.exam();
  const { status, body } = await gradeline.canvas('GET', `${quizPath}/statistics?section_ids[]=1`);
  expect([status, body.message]).toEqual([400, expect.stringContaining('section_ids')]);
});
