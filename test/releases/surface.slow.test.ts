import { describe, expect, test } from 'vitest';
import { packagePath } from '#platform/files/package-path.ts';
import { useGradeline } from '../support/gradeline.ts';
import { ok } from '../support/http.ts';
import { until } from '../support/until.ts';
import { recordOf, releases } from './release.ts';
import { surfaceOf } from './surface.ts';

const gradeline = useGradeline();

const queueNamed = (name: string) => gradeline.core.queues.all.find((each) => each.name === name);

/** Adds a job straight to BullMQ, as an earlier release left it there. */
async function leave({ queue, data }) {
  const { id } = await queueNamed(queue).add(data.name, data);
  return () =>
    until(`${data.name} has ended`, async () => {
      const job = await queueNamed(queue).getJob(id);
      return job.finishedOn && { outcome: job.returnvalue, failure: job.failedReason || null };
    });
}

describe.for(releases())('of release %s', (release) => {
  const { names, jobs } = recordOf(release, 'surface');

  test('every route, field, command, setting, export, metric and job is still there', async () => {
    await (await (await gradeline.exam()).take()).result();
    await until(
      'the try is logged',
      async () => (await gradeline.get('/deliveries?state=delivered')).count,
    );
    const offered = await until('the workers have reported their metrics', async () => {
      const seen = await surfaceOf(packagePath(), gradeline);
      return seen.names.metrics.includes('gradeline_delivery_tries_total{kind}') && seen;
    });

    for (const [kind, list] of Object.entries<string[]>(names)) {
      const lost = list.filter((name) => !offered.names[kind].includes(name));
      expect.soft(lost, kind).toEqual([]);
    }
    expect(offered.jobs).toEqual(expect.arrayContaining(jobs));
  });

  test('every job that was left in a queue runs', async () => {
    // Each job names the first row of its kind.
    const exam = await gradeline.exam();
    await (await exam.take()).result();
    await exam.regrade({ policy: 'full_credit' });
    await exam.postBatch({ attempts: [{ email: 'ada@example.org' }] });

    for (const job of jobs) {
      const ended = await leave(job);
      expect(await ended(), job.data.name).toMatchObject({ failure: null });
    }
  });

  test('such a job does the work that it names', async () => {
    const student = await (await gradeline.exam()).begin();
    await gradeline.stopWorkers();
    ok(await student.call('POST', '/submit'));
    const { queue, data } = jobs.find((job) => job.data.name === 'grade-attempt');
    await until('its own job waits', () => queueNamed(queue).getWaitingCount());
    await queueNamed(queue).drain();

    const ended = await leave({ queue, data: { ...data, attemptId: student.id } });
    await gradeline.startWorkers({ queues: [queue], concurrency: 1 });
    expect(await ended()).toEqual({ outcome: 'graded', failure: null });
    await gradeline.stopWorkers();
    await gradeline.startWorkers();
  });
});
