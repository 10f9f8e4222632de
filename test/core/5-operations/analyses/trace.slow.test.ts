import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { inFolder, quizOf, sum } from '../../../support/quizzes.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline();

const script = 'a = seed\nb = 2.5\ntotal = a + b\n';
const inWords = (text: string) => quizOf({ sum: { ...sum, text, script } });
const QUIZ = {
  ...inFolder('en', inWords('A tank holds $a litres, and gets $b more.')),
  ...inFolder('es', inWords('Un depósito contiene $a litros, y recibe $b más.')),
};

const litresOf = (student) => Number(/\d+/.exec(student.question('sum').text)[0]);

function trace({ id }, text: string) {
  return until('the trace is done', async () => {
    const answer = ok(await gradeline.admin('POST', `/exams/${id}/trace`, { text }));
    return answer.verdict && answer;
  });
}

test('traces a running attempt, in any language and after a new version', async () => {
  const exam = await gradeline.exam(QUIZ);
  await exam.take();
  const ana = await exam.begin({ first_name: 'Ana' });
  await exam.addVersion(inWords('Pour $b litres on $a.'));

  expect(
    await trace(exam, `un deposito contiene ${litresOf(ana)} litros y recibe 2,5`),
  ).toMatchObject({
    verdict: 'traced',
    summary: '1 of 2 students was shown this question with these values.',
    questions: [
      {
        file: 'sum',
        language: 'es',
        values: [
          { name: 'a', value: String(litresOf(ana)) },
          { name: 'b', value: '2.5' },
        ],
      },
    ],
    results: [
      {
        attempt_id: ana.id,
        name: 'Ana',
        state: 'running',
        started_at: expect.any(String),
        finished_at: null,
      },
    ],
  });
});

test('an attempt counts from the moment that it begins', async () => {
  const exam = await gradeline.exam(QUIZ);
  await exam.begin();
  const late = await exam.launch();
  await late.settled();
  const [{ seed }] = await gradeline.sql('select seed from attempts where id = $1', [late.id]);
  const text = `A tank holds ${seed} litres`;

  expect(await trace(exam, text)).toMatchObject({ verdict: 'no_match', count: 0, results: [] });
  await late.begin();
  expect(await trace(exam, text)).toMatchObject({
    verdict: 'traced',
    results: [{ attempt_id: late.id }],
  });
});

test('says when too many match, and when the text is no question', async () => {
  const exam = await gradeline.exam(QUIZ);
  await Promise.all([exam.begin(), exam.begin(), exam.begin()]);
  expect(await trace(exam, 'litres, and gets 2.5 more')).toMatchObject({
    verdict: 'too_many',
    count: 3,
  });
  expect(await trace(exam, 'Name the longest river.')).toMatchObject({
    verdict: 'not_recognised',
    count: 0,
  });
});

test.for([
  [' ', 'must not be empty'],
  ['x'.repeat(5001), 'at most 5000 characters'],
  ['a\0b', 'NUL character'],
  ['a\ud800b', 'half a character'],
])('refuses bad text %#, and says why', async ([text, reason]) => {
  const { id } = await gradeline.exam();
  const answer = await gradeline.admin('POST', `/exams/${id}/trace`, { text });
  expect([answer.status, answer.text]).toEqual([400, expect.stringContaining(reason)]);
});
