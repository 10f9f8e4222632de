import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { capital, ONE_QUESTION, quizOf } from '../../../support/quizzes.ts';
import { answerWith, receiverForTest } from '../../../support/receiver.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline();

const ONCE = { allowed_attempts: 1 };
const BROKEN = quizOf({ capital: { type: 'SingleChoice' } });

const readiness = ({ id }, client = gradeline) => client.get(`/exams/${id}/readiness`);

/** Waits for exactly these findings, since workers report and health looks only now and then. */
function finds(exam: { id: number }, ...codes: string[]) {
  return until(`the findings are "${codes.join()}"`, async () => {
    await Promise.all([gradeline.core.health.lookAtRows(), gradeline.core.health.lookAtQueue()]);
    const answer = await readiness(exam);
    return answer.findings.map(({ code }) => code).join() === codes.join() && answer;
  });
}

test('an exam is ready once nothing is found', async () => {
  const exam = await gradeline.exam();
  expect(await finds(exam, 'key_then_retake')).toEqual({
    ready: false,
    findings: [
      {
        code: 'key_then_retake',
        message: 'Students have unlimited attempts, and see the right answers after each.',
        remedy: expect.stringContaining('one attempt'),
      },
    ],
  });
  await exam.change({ ...ONCE, require_seb: true });
  expect(await readiness(exam)).toEqual({ ready: true, findings: [] });
});

test('a rejected upload is found, with what students get instead', async () => {
  const exam = await gradeline.exam(ONE_QUESTION, ONCE);
  await exam.addVersion(BROKEN);
  const { findings } = await finds(exam, 'newer_version');
  expect(findings[0].message).toBe('Students get version 1, because version 2 was rejected.');
  await finds(await gradeline.upload(exam.institute.id, BROKEN, ONCE), 'not_published');
});

test("the published version's warnings are quoted to its authors alone", async () => {
  const exam = await gradeline.exam(
    quizOf({ capital: { ...capital, text: 'Is it $secret?' } }),
    ONCE,
  );
  await exam.addVersion(BROKEN);
  const { findings } = await finds(exam, 'newer_version', 'lint_warning');
  expect(findings[1].message).toMatch(/^capital\.yml:1: .*\$secret/);

  const reader = await gradeline.adminOf(exam.institute, { only: ['view_all_grades'] });
  expect((await readiness(exam, reader)).findings[1]).toEqual({
    code: 'lint_warning',
    message: 'Version 1 has 1 warning.',
    remedy: "Ask the exam's author to look.",
  });
});

test('a receiver that refuses results is found until they arrive, and only by its institute', async () => {
  const receiver = await receiverForTest();
  receiver.respond = answerWith(403);
  const institute = await gradeline.institute({ callback_origins: [receiver.origin] });
  const exam = await gradeline.exam(ONE_QUESTION, ONCE, institute);
  const student = await exam.take(undefined, { surl: receiver.origin });
  const dead = await until('it is given up on', async () =>
    (await gradeline.get(`/deliveries?attempt_id=${student.id}&state=dead`)).results.at(0),
  );
  expect((await finds(exam, 'failing_receiver')).findings[0].message).toContain(receiver.origin);

  const teacher = await gradeline.member(institute, 'TeacherEnrollment');
  expect((await readiness(exam, teacher)).findings).toMatchObject([
    { message: 'Results are failing to reach 1 server of this institute.' },
  ]);
  await finds(await gradeline.exam(ONE_QUESTION, ONCE));

  await gradeline.sql(
    `update deliveries set state = 'pending', next_try_at = now() + interval '1 hour' where id = $1`,
    [dead.id],
  );
  await finds(exam, 'failing_receiver');
  receiver.respond = receiver.accept;
  ok(await gradeline.admin('POST', `/deliveries/${dead.id}/replay`));
  await finds(exam);
});

test('a paused queue and a rehearsal are found', async () => {
  const exam = await gradeline.exam(ONE_QUESTION, ONCE);
  const grading = gradeline.core.queues.all.find(({ name }) => name === 'grading');
  await grading.pause();
  await gradeline.sql('insert into rehearsal default values');
  await finds(exam, 'unhealthy', 'rehearsal');
  await grading.resume();
  await gradeline.sql('delete from rehearsal');
  await finds(exam);
});

test('the queues without a worker are named', async () => {
  const exam = await gradeline.exam(ONE_QUESTION, ONCE);
  await gradeline.stopWorkers();
  await gradeline.sql(`update process_metrics set reported_at = now() - interval '31 seconds'`);
  expect((await finds(exam, 'no_worker')).findings[0].message).toContain('attempts, grading');

  await gradeline.startWorkers({
    queues: ['attempts', 'regrades', 'deliveries', 'maintenance'],
    concurrency: 1,
  });
  await until('only grading lacks one', async () =>
    (await readiness(exam)).findings[0].message.endsWith(': grading.'),
  );
});
