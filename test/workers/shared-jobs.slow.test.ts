import { expect, test } from 'vitest';
import { GRADE_ATTEMPT } from '#records/attempts/jobs.ts';
import { useGradeline } from '../support/gradeline.ts';
import { ok } from '../support/http.ts';
import { solveAll } from '../support/quizzes.ts';
import { onBothBackends } from '../support/redis.ts';
import { until } from '../support/until.ts';

onBothBackends('attempts that are submitted together', (backend) => {
  const gradeline = useGradeline({}, backend);
  const grading = () => gradeline.core.queues.all.find(({ name }) => name === 'grading');

  async function submitWithoutWorkers(count: number) {
    const exam = await gradeline.exam();
    const hall = await Promise.all(Array.from({ length: count }, () => exam.begin()));
    for (const student of hall.filter((_, index) => index % 2))
      ok(await student.save(solveAll(student.questions)));
    await gradeline.stopWorkers();
    await Promise.all(hall.map(async (student) => ok(await student.call('POST', '/submit'))));
    const jobs = await until('each has a job', async () => {
      const named = (await grading().getWaiting()).map(
        ({ data }) => data.attemptIds ?? [data.attemptId],
      );
      return named.flat().length >= count && named;
    });
    return { hall, jobs };
  }

  test('share jobs, and each gets its own result once', async () => {
    const { hall, jobs } = await submitWithoutWorkers(60);
    expect(jobs.flat().toSorted()).toEqual(hall.map(({ id }) => id).toSorted());
    expect(jobs.length).toBeLessThan(60);

    await gradeline.startWorkers();
    const results = await Promise.all(hall.map((student) => student.result()));
    expect(results.map(({ percentage }) => Number(percentage))).toEqual(
      hall.map((_, index) => 100 * (index % 2)),
    );
    expect(await gradeline.sql('select max(revision) from results')).toEqual([{ max: 1 }]);
  });

  test('are graded although one of their job cannot be', async () => {
    const { hall } = await submitWithoutWorkers(3);
    const [first, broken, last] = hall;
    await gradeline.sql(`alter table results add check (attempt_id <> ${broken.id})`);
    await grading().drain();
    gradeline.core.queues.wakeAll(
      GRADE_ATTEMPT,
      hall.map(({ id }) => id),
    );

    await gradeline.startWorkers();
    const failed = await until('the job has failed', async () =>
      (await grading().getFailed()).find(({ data }) => data.attemptIds),
    );
    expect(failed.failedReason).toMatch(/check constraint/);
    const graded = await gradeline.sql(
      'select attempt_id::integer as id from results where attempt_id = any($1)',
      [hall.map(({ id }) => id)],
    );
    expect(new Set(graded.map(({ id }) => id))).toEqual(new Set([first.id, last.id]));
  });
});
