import { describe, expect, test } from 'vitest';
import { PREPARE_ATTEMPT } from '#records/attempts/jobs.ts';
import { gradeAttempt } from '#operations/grading/grade.ts';
import { useGradeline } from '../support/gradeline.ts';
import { ok, outcome } from '../support/http.ts';
import { REDIS_SERVER } from '../support/programs.ts';
import { FIVE_TYPES, solveAll } from '../support/quizzes.ts';
import { onBothBackends } from '../support/redis.ts';
import { until } from '../support/until.ts';

onBothBackends('owed work', (backend) => {
  const gradeline = useGradeline({}, backend);

  async function loseEveryJob(expected: number) {
    const queues = gradeline.core.queues.all;
    const waiting = async () =>
      (await Promise.all(queues.map((queue) => queue.count()))).reduce((a, b) => a + b);
    await until('the jobs are enqueued', async () => (await waiting()) >= expected);
    for (const queue of queues) await queue.drain(true);
    expect(await waiting()).toBe(0);
  }

  test('of every kind is done after its job is lost', async () => {
    const exam = await gradeline.exam(FIVE_TYPES);
    const submitter = await exam.begin();
    const postponer = await exam.launch();
    await postponer.settled();
    await gradeline.stopWorkers();

    const newcomer = await exam.launch();
    ok(await submitter.call('POST', '/submit'));
    ok(await postponer.call('POST', '/cancel'));
    ok(await gradeline.admin('POST', `/exams/${exam.id}/versions`, { files: FIVE_TYPES }));
    await loseEveryJob(4);

    await gradeline.startWorkers();
    expect((await newcomer.settled()).state).toBe('ready');
    expect((await submitter.result()).status).toBe('completed');
    expect((await postponer.result()).status).toBe('cancelled');
    expect((await gradeline.checked(exam.id)).version).toBe(2);
  });

  test('is done once when its worker stops between the commit and the acknowledgement', async () => {
    const { core } = gradeline;
    const student = await (await gradeline.exam(FIVE_TYPES)).begin();
    await gradeline.stopWorkers();
    let jobId;
    const commitAndHang = async ({ id }) => {
      await gradeAttempt(core, student.id, expect.unreachable);
      jobId = id;
      await new Promise(() => undefined);
    };
    const doomed = core.queues.backend.createWorker('grading', commitAndHang, {
      lockDuration: 1000,
      skipStalledCheck: true,
    });
    ok(await student.call('POST', '/submit'));
    await until('it has committed', () => jobId);
    await doomed.close(true);

    await gradeline.startWorkers();
    const grading = core.queues.all.find(({ name }) => name === 'grading');
    await until(
      'the job has run again',
      async () => (await grading.getJob(jobId)).returnvalue === 'nothing to do',
    );
    await student.result();
    expect((await gradeline.get(`/attempts/${student.id}/results`)).results).toHaveLength(1);
    expect(gradeline.receiver.postsFor(student.id)).toHaveLength(1);
  });

  test('leaves only the newest thousand jobs behind', async () => {
    const { queues } = gradeline.core;
    const completed = () => queues.all[0].getCompletedCount();
    for (let id = 1; id <= 1100; id++) queues.wake(PREPARE_ATTEMPT, -id);
    await until(
      'the jobs have run',
      async () => (await completed()) >= 1000 && (await queues.all[0].count()) === 0,
    );
    await until('the oldest are dropped', async () => (await completed()) === 1000);
    expect((await queues.all[0].getCompleted(0, 999)).map(({ data }) => data.attemptId)).toContain(
      -1100,
    );
  });

  test('is done once when its job runs many times, also at once', async () => {
    const student = await (await gradeline.exam(FIVE_TYPES)).begin();
    await gradeline.stopWorkers();
    ok(await student.call('POST', '/submit'));

    const runs = await Promise.all(
      Array.from({ length: 5 }, () => gradeAttempt(gradeline.core, student.id, expect.unreachable)),
    );
    expect(runs.filter((run) => run === 'graded')).toHaveLength(1);
    await gradeline.startWorkers();
    await student.result();
    expect(
      await gradeline.sql('select from results where attempt_id = $1', [student.id]),
    ).toHaveLength(1);
  });
});

describe.skipIf(!REDIS_SERVER)('while Redis is down', () => {
  const gradeline = useGradeline({}, 'redis');

  test('launches and submits are taken, and all is graded once it is back empty', async () => {
    const exam = await gradeline.exam(FIVE_TYPES);
    const student = await exam.begin();
    await gradeline.redis.stop();

    const newcomer = await exam.launch();
    expect(outcome(await student.save(solveAll(student.questions)))).toBe('200');
    expect(outcome(await student.call('POST', '/submit'))).toBe('202');
    expect(ok(await student.call('GET')).state).toBe('submitted');

    await gradeline.redis.start();
    expect((await student.result()).score).toBe('100.00');
    expect((await newcomer.settled()).state).toBe('ready');
  });
});
