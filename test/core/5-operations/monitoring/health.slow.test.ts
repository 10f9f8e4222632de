import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok, request } from '../../../support/http.ts';
import { REDIS_SERVER } from '../../../support/programs.ts';
import { ONE_QUESTION } from '../../../support/quizzes.ts';
import { answerWith } from '../../../support/receiver.ts';
import { onBothBackends } from '../../../support/redis.ts';
import { until } from '../../../support/until.ts';

const SETTINGS = {
  GRADELINE_STALL_SECONDS: '1',
  GRADELINE_GRACE_SECONDS: '0',
  GRADELINE_LOG_LEVEL: 'silent',
};

function useWatched(...parameters: Parameters<typeof useGradeline>) {
  const gradeline = useGradeline({ ...SETTINGS, ...parameters[0] }, parameters[1]);
  const get = (path: string) => request('GET', gradeline.url + path, { token: gradeline.token });

  /** Waits until `/readyz` names exactly these works, and problems of other kinds by their codes. */
  function shows(...expected: string[]) {
    return until(`/readyz shows [${expected}]`, async () => {
      await Promise.all([gradeline.core.health.lookAtRows(), gradeline.core.health.lookAtQueue()]);
      const body = ok(await get('/readyz'));
      const named = (body.problems ?? []).map(({ work, code }) => work ?? code);
      return named.join() === expected.join() && body;
    });
  }
  return { gradeline, get, shows };
}

onBothBackends('a standstill', (backend) => {
  const { gradeline, get, shows } = useWatched({}, backend);

  test('of every kind of work shows in /readyz, the metrics and the console, until it is done', async () => {
    const exam = await gradeline.exam();
    await (await exam.take()).result();
    await until(
      'its try has ended',
      async () => (await gradeline.sql(`select from deliveries where state = 'delivered'`)).length,
    );
    const [submitter, dawdler] = [await exam.begin(), await exam.begin()];
    await gradeline.stopWorkers();
    expect(await shows()).toEqual({ status: 'ready', queue: 'reachable' });
    expect((await get('/readyz?strict')).status).toBe(200);

    await exam.launch();
    ok(await submitter.call('POST', '/submit'));
    ok(await gradeline.admin('POST', `/exams/${exam.id}/regrades`, {}));
    ok(await gradeline.admin('POST', `/exams/${exam.id}/versions`, { files: ONE_QUESTION }));
    ok(
      await gradeline.admin('POST', `/exams/${exam.id}/batches`, {
        attempts: [{ email: 'ada@example.org', first_name: 'Ada', institute_attempt_id: 'a' }],
      }),
    );
    await gradeline.sql('update attempts set end_at = now() where id = $1', [dawdler.id]);
    await gradeline.sql(`update deliveries set state = 'pending'`);

    const body = await shows(
      'variants',
      'deadlines',
      'grading',
      'deliveries',
      'uploads',
      'batches',
      'regrades',
    );
    const [{ state_changed_at }] = await gradeline.sql('select * from attempts where id = $1', [
      submitter.id,
    ]);
    expect(body).toMatchObject({ status: 'stalled', queue: 'reachable' });
    expect(body.problems[2]).toMatchObject({
      code: 'stalled',
      queue: 'grading',
      since: state_changed_at.toISOString(),
    });
    expect(await get('/readyz?strict')).toMatchObject({ status: 503, body: { status: 'stalled' } });
    expect((await get('/metrics')).text.match(/^gradeline_work_stalled.* 1$/gm)).toHaveLength(7);
    for (const page of ['/admin/exams', `/admin/exams/${exam.id}`, '/admin/profile'])
      expect((await get(page)).text).toMatch(/<li>Grading has stood still for \d+ seconds?\./);

    await gradeline.startWorkers({
      queues: QUEUE_NAMES.filter((name) => name !== 'grading'),
      concurrency: 4,
    });
    await shows('grading');
    await gradeline.startWorkers({ queues: ['grading'], concurrency: 4 });
    await shows();
    expect((await get('/admin/exams')).text).not.toContain('stood still');
  });

  test('in a paused queue is named with its cause', async () => {
    const exam = await gradeline.exam();
    const grading = gradeline.core.queues.all.find(({ name }) => name === 'grading');
    await grading.pause();
    expect((await shows('queue_paused')).status).toBe('degraded');
    await (await exam.begin()).call('POST', '/submit');
    await shows('grading', 'queue_paused');
    expect((await get('/metrics')).text).toContain('gradeline_queue_paused{queue="grading"} 1');
    await grading.resume();
    await shows();
  });
});

describe('health', () => {
  const { gradeline, get, shows } = useWatched({ GRADELINE_RETRY_SCHEDULE: '3600' });

  /** Makes the statements that fire a trigger fail, until the answer is called. */
  async function breakWrites(table: string, event: string, when = 'true') {
    await gradeline.sql(`
      create function broken() returns trigger language plpgsql as 'begin raise ''broken''; end';
      create trigger broken before ${event} on ${table} for each row when (${when}) execute function broken()`);
    const mend = async () => void (await gradeline.sql('drop function if exists broken cascade'));
    onTestFinished(mend);
    return mend;
  }

  test('names one job that keeps failing, while others get through', async () => {
    const exam = await gradeline.exam();
    const unlucky = await exam.begin();
    const mend = await breakWrites('results', 'insert', `new.attempt_id = ${unlucky.id}`);
    ok(await unlucky.call('POST', '/submit'));
    await shows('grading');
    await (await exam.take()).result();
    await gradeline.core.health.lookAtRows();
    expect(ok(await get('/readyz')).status).toBe('stalled');
    await mend();
    await shows();
  });

  test('names a delivery whose tries keep being cut off', async () => {
    const mend = await breakWrites('delivery_tries', 'update');
    await (await (await gradeline.exam()).take()).result();
    const endLeases = () =>
      gradeline.sql(
        `update deliveries set next_try_at = now() - interval '3 s', leased_until = null where state = 'pending' and tries < 3`,
      );
    await until('it has had three tries', async () => {
      await endLeases();
      return (await gradeline.sql('select from deliveries where tries >= 3')).length;
    });
    await shows('deliveries');
    await mend();
    await gradeline.sql(
      `update deliveries set next_try_at = now(), leased_until = null where state = 'pending'`,
    );
    await shows();
  });

  test('takes a delivery that waits for its retry for no standstill', async () => {
    gradeline.receiver.script = [answerWith(500)];
    const student = await (await gradeline.exam()).take();
    await until('its try has failed a while ago', async () => {
      const failed = `select from deliveries where attempt_id = $1 and failures = 1 and created_at < now() - interval '2 s'`;
      return (await gradeline.sql(failed, [student.id])).length;
    });
    await gradeline.core.health.lookAtRows();
    expect(ok(await get('/readyz')).status).toBe('ready');
  });

  test('gives slow work longer while a worker is in the midst of it', async () => {
    const exam = await gradeline.exam();
    await gradeline.stopWorkers();
    const running = gradeline.core.metrics.jobsRunning.labels({ queue: 'regrades' });
    running.set(1);
    await get('/metrics');
    ok(await gradeline.admin('POST', `/exams/${exam.id}/regrades`, {}));
    const regrades = await until('it has waited too long for other work', async () => {
      await gradeline.core.health.lookAtRows();
      return gradeline.core.health.works.find(
        ({ work, stillSeconds }) => work.name === 'regrades' && stillSeconds > 1,
      );
    });
    expect(regrades.stalledSince).toBeUndefined();
    running.set(0);
    await get('/metrics');
    await shows('regrades');
    await gradeline.startWorkers();
    await shows();
  });

  test('is still measured when metrics cannot be written', async () => {
    await breakWrites('process_metrics', 'insert or update');
    await gradeline.sql('delete from process_metrics');
    const { status, text } = await get('/metrics');
    expect(status).toBe(200);
    expect(text).toContain('gradeline_work_stalled{work="grading"} 0');
    expect(text).toMatch(/^gradeline_memory_bytes\{process="api /m);
  });

  test('of a rehearsal copy is good though it sends nothing, and the console says that', async () => {
    await gradeline.sql('insert into rehearsal default values');
    await gradeline.sql(
      `update deliveries set state = 'pending', next_try_at = now() - interval '1 hour'`,
    );
    await gradeline.sql(`update delivery_tries set started_at = now() - interval '1 hour'`);
    await shows();
    expect((await get('/admin/exams')).text).toContain('restored for a rehearsal');
  });
});

describe.skipIf(!REDIS_SERVER)(
  'a Redis that answers and runs no job is named, and work resumes with it',
  () => {
    const { gradeline, get, shows } = useWatched({}, 'redis');
    const set = (name: string, value: string) => gradeline.redis.call('config', 'set', name, value);

    test.for<[string, () => unknown, () => unknown, RegExp]>([
      ['out of memory', () => set('maxmemory', '1'), () => set('maxmemory', '0'), /out of memory/],
      [
        'short of replicas',
        () => set('min-replicas-to-write', '1'),
        () => set('min-replicas-to-write', '0'),
        /too few replicas/,
      ],
      [
        'unable to save',
        async () => {
          await set('save', '3600 1');
          await gradeline.redis.dropFolder();
          await gradeline.redis.call('bgsave');
        },
        () => set('save', ''),
        /cannot save to its disk/,
      ],
      [
        'a replica',
        async () => gradeline.redis.call('replicaof', '127.0.0.1', await freePort()),
        () => gradeline.redis.call('replicaof', 'no', 'one'),
        /read-only replica/,
      ],
      [
        'frozen',
        () => gradeline.redis.signal('SIGSTOP'),
        () => gradeline.redis.signal('SIGCONT'),
        /does not answer/,
      ],
    ])('when it is %s', async ([, spoil, mend, cause]) => {
      const student = await (await gradeline.exam()).begin();
      await spoil();
      await until('the cause is named', async () =>
        cause.test((await shows('queue_down')).problems[0].message),
      );
      ok(await student.call('POST', '/submit'));
      expect(await shows('grading', 'queue_down')).toMatchObject({
        status: 'stalled',
        queue: 'unreachable',
      });
      expect((await get('/metrics')).text).toContain('gradeline_queue_up{queue="grading"} 0');

      await mend();
      expect((await student.result()).status).toBe('completed');
      await shows();
    });
  },
);
