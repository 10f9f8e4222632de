import { expect, test } from 'vitest';
import { steerRegrade } from '#operations/regrades/lifecycle.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, outcome } from '../../../support/http.ts';
import { capital, choices, evens, quizOf, solveAll } from '../../../support/quizzes.ts';
import {
  correctedExam,
  havingPicked,
  picking,
  RIGHT_KEY,
  WRONG_KEY,
} from '../../../support/regrading.ts';
import { verifies } from '../../../support/signing.ts';

const gradeline = useGradeline();

test.for([
  [{}, ['100.00', '50.00', '50.00']],
  [{ policy: 'current_and_previous_correct' }, ['100.00', '100.00', '50.00']],
  [{ questions: { capital: 'full_credit' } }, ['100.00', '100.00', '100.00']],
  [{ questions: { 'capital.yml': 'no_regrade' } }, ['50.00', '100.00', '50.00']],
  [{ only_if_higher: true }, ['100.00', '100.00', '50.00']],
])('%j gives %j, and a dry run says so first', async ([request, expected]) => {
  const { exam, students, scores } = await correctedExam(gradeline);
  const before = await scores();
  const dry = await exam.regrade({ ...request, dry_run: true });
  expect(await scores()).toEqual(before);
  expect((await gradeline.get(`/deliveries?exam_id=${exam.id}`)).count).toBe(3);

  const real = await exam.regrade(request);
  expect(await scores()).toEqual(expected);
  expect(real.rows.map((row) => row.score_after)).toEqual(expected);
  const figures = ({ total, changed, raised, lowered, distribution, rows }) => [
    total,
    changed,
    raised,
    lowered,
    distribution,
    rows,
  ];
  expect(figures(real)).toEqual(figures(dry));

  for (const [index, student] of students.entries()) {
    const hasChanged = before[index] !== expected[index];
    expect((await student.record()).revision).toBe(hasChanged ? 2 : 1);
    if (!hasChanged) continue;
    const result = await student.result(2);
    expect([result.score, verifies(exam.institute.secret, result)]).toEqual([
      expected[index],
      true,
    ]);
  }
  expect((await gradeline.get(`/deliveries?exam_id=${exam.id}`)).count).toBe(3 + real.changed);
});

test('reports counts, distribution and each difference, also as CSV', async () => {
  const { exam, students } = await correctedExam(gradeline);
  const dry = await exam.regrade({ dry_run: true });
  expect(dry).toMatchObject({
    state: 'completed',
    total: 3,
    done: 3,
    changed: 2,
    raised: 1,
    lowered: 1,
  });
  expect(dry.distribution.after).toEqual([0, 0, 0, 0, 0, 2, 0, 0, 0, 1]);
  expect(dry.rows[1]).toMatchObject({
    difference: '-50.00',
    changes: [{ file: 'capital', before: '50.00', after: '0.00' }],
  });

  const page = await gradeline.get(`/regrades/${dry.id}/attempts?show=changed`);
  expect([page.count, page.results[1].attempt_id]).toEqual([2, students[1].id]);
  const { text } = await gradeline.admin('GET', `/regrades/${dry.id}/attempts.csv`);
  expect(text.trim().split('\r\n')[2]).toContain('100.00,50.00,-50.00,capital: 50.00 → 0.00');
});

test('takes chosen attempts only, and a second run changes nothing more', async () => {
  const { exam, students, scores } = await correctedExam(gradeline);
  await exam.regrade({ attempt_ids: [students[0].id] });
  expect(await scores()).toEqual(['100.00', '100.00', '50.00']);
  expect([(await exam.regrade()).changed, (await exam.regrade()).changed]).toEqual([1, 0]);
});

test('kept scores, ranks and score_before_regrade follow, and go back with an undo', async () => {
  const { exam, students } = await correctedExam(gradeline, { enable_ranks: true });
  const standing = async () => {
    const { rank, user_id } = await students[0].record();
    const { quiz_submissions } = await gradeline.api('GET', `${exam.quizPath}/submissions`);
    const own = quiz_submissions.find((each) => each.user_id === user_id);
    return [rank, own.kept_score, own.score_before_regrade];
  };
  const regrade = await exam.regrade();
  expect(await standing()).toEqual([1, 100, 50]);
  await gradeline.undo(regrade);
  expect(await standing()).toEqual([2, 50, null]);
  expect((await students[0].result(3)).score).toBe('50.00');
});

test('marks, comments and fudge points survive a regrade and its undo', async () => {
  const { exam, students, scores } = await correctedExam(gradeline);
  ok(await exam.mark(students[0], { capital: { comment: 'Sure?' } }, { fudge_points: -2 }));
  ok(await exam.mark(students[1], { capital: { score: 30 } }));
  const regrade = await exam.regrade({ questions: { capital: 'full_credit' } });
  expect(await scores()).toEqual(['98.00', '80.00', '100.00']);

  ok(await exam.mark(students[2], { capital: { score: 10 } }));
  expect((await gradeline.undo(regrade)).state).toBe('undone');
  expect(await scores()).toEqual(['48.00', '80.00', '60.00']);
  const { results } = await gradeline.get(`/attempts/${students[0].id}/results`);
  expect(results.map(({ cause }) => cause)).toEqual(['graded', 'marked', 'regraded', 'undone']);
  expect(results.at(-1).questions.map(({ comment }) => comment)).toContain('Sure?');
});

test('stays in force for an attempt that finishes later, until it is undone', async () => {
  const exam = await gradeline.exam(WRONG_KEY);
  const [early, late] = [await picking(exam, 'Lima'), await picking(exam, 'Lima')];
  await exam.addVersion(RIGHT_KEY);
  const regrade = await exam.regrade();
  await early.finish();
  expect((await early.result(1)).score).toBe('100.00');

  await gradeline.undo(regrade);
  await late.finish();
  expect([(await early.result(2)).score, (await late.result(1)).score]).toEqual(['50.00', '50.00']);
});

/** Stops the workers, and launches as if the exam had been read before its correction. */
async function launchOnWrongVersion({ exam, students }) {
  await gradeline.stopWorkers();
  const late = await exam.launch();
  await gradeline.sql(
    'update attempts set version_id = (select version_id from attempts where id = $2) where id = $1',
    [late.id, students[0].id],
  );
  return late;
}

test('a launch that read the wrong version just before its regrade gets the corrected one', async () => {
  const corrected = await correctedExam(gradeline);
  await corrected.exam.regrade();
  const late = await launchOnWrongVersion(corrected);
  await gradeline.startWorkers();

  await late.begin();
  ok(await late.save(solveAll(late.questions)));
  await late.finish();
  expect(await late.record()).toMatchObject({ version: 2, score: '100.00' });
});

test('an attempt that moves to the corrected version keeps the full credit that it was owed', async () => {
  const corrected = await correctedExam(gradeline);
  const late = await launchOnWrongVersion(corrected);
  const path = `/exams/${corrected.exam.id}/regrades`;
  const { id } = ok(await gradeline.admin('POST', path, { questions: { capital: 'full_credit' } }));
  await steerRegrade(gradeline.core, id);
  await gradeline.startWorkers();

  await late.begin();
  await late.finish();
  expect(await late.record()).toMatchObject({ version: 2, score: '50.00' });
});

test('edit, then give full credit: attempts on both versions get it, and keep it', async () => {
  const exam = await gradeline.exam(WRONG_KEY);
  const first = await havingPicked(exam, 'Bogotá');
  const edited = { ...capital, text: 'Another one', choices: choices('*Lima', 'Cusco') };
  await exam.addVersion(quizOf({ capital: edited, evens }));
  const second = await havingPicked(exam, 'Cusco');
  await exam.regrade({ questions: { capital: 'full_credit' } });
  expect([(await first.result(2)).score, (await second.result(2)).score]).toEqual([
    '100.00',
    '100.00',
  ]);
  expect((await exam.regrade()).changed).toBe(0);
});

test('full credit lists a question that a teacher has marked lower as skipped', async () => {
  const { exam, students, scores } = await correctedExam(gradeline);
  ok(await exam.mark(students[0], { capital: { score: 30 } }));
  const { skipped, rows } = await exam.regrade({ policy: 'full_credit' });
  expect([skipped, await scores()]).toEqual([1, ['80.00', '100.00', '100.00']]);
  expect(JSON.stringify(rows[0])).toContain('"marked"');
});

test('regrade, retake, mark attempt 2: only attempt 2 changes', async () => {
  const { exam, students } = await correctedExam(gradeline);
  await exam.regrade();
  const retake = await havingPicked(exam, 'Quito', { email: students[0].launch.email });
  ok(await exam.mark(retake, { capital: { score: 5 } }));
  expect(await students[0].record()).toMatchObject({ score: '100.00', revision: 2 });
  expect(await retake.record()).toMatchObject({ score: '55.00', revision: 2 });
});

test('a later version can take a correction back, and no undo starts while it does', async () => {
  const { exam, scores } = await correctedExam(gradeline);
  const first = await exam.regrade();
  await exam.addVersion(WRONG_KEY);
  await gradeline.stopWorkers();
  const second = ok(await gradeline.admin('POST', `/exams/${exam.id}/regrades`, {}));
  await steerRegrade(gradeline.core, second.id);
  const refused = await gradeline.admin('POST', `/regrades/${first.id}/undo`);
  await gradeline.startWorkers();
  expect(outcome(refused)).toBe('409 later_regrade');

  await gradeline.regradeEnded(second.id);
  expect(await scores()).toEqual(['50.00', '100.00', '50.00']);
  await gradeline.undo(second);
  expect(await scores()).toEqual(['100.00', '50.00', '50.00']);
});

test('bad input is named, and changes nothing', async () => {
  const { exam } = await correctedExam(gradeline);
  const dry = await exam.regrade({ dry_run: true });
  const post = (json) => gradeline.admin('POST', `/exams/${exam.id}/regrades`, json);
  for (const [answer, status, named] of [
    [await post({ policy: 'generous' }), 400, /policy.*full_credit/],
    [await post({ questions: { capital: 'generous' } }), 400, /capital.*full_credit/],
    [await post({ questions: { capitol: 'full_credit' } }), 400, /capitol/],
    [await post({ attempt_ids: [987654] }), 400, /987654/],
    [await post({ dryrun: true }), 400, /dryrun/],
    [await gradeline.admin('POST', `/regrades/${dry.id}/undo`), 409, /dry run/],
    [await gradeline.admin('POST', `/regrades/${dry.id}/cancel`), 409, /completed/],
  ]) {
    expect([answer.status, answer.body.error.message]).toEqual([
      status,
      expect.stringMatching(named),
    ]);
  }
  expect((await gradeline.get(`/exams/${exam.id}/regrades`)).count).toBe(1);
});
