import type { ServerResponse } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useGradeline } from '../support/gradeline.ts';
import { ok, outcome } from '../support/http.ts';
import { ONE_QUESTION } from '../support/quizzes.ts';
import { answerWith, startReceiver } from '../support/receiver.ts';
import { onBothBackends } from '../support/redis.ts';
import { verifies } from '../support/signing.ts';
import { until } from '../support/until.ts';

/** The attempt's newest delivery, once it is in this state. */
const deliveryOf = (student, state: string) =>
  until(`the delivery is ${state}`, async () => {
    const [newest] = (await student.client.get(`/deliveries?attempt_id=${student.id}`)).results;
    return newest?.state === state && newest;
  });
const statuses = (delivery) => delivery.tries.map((each) => each.status);

onBothBackends('a delivery', (backend) => {
  const gradeline = useGradeline({}, backend);

  async function takeWith(...script) {
    const exam = await gradeline.exam();
    gradeline.receiver.script = script;
    return exam.take();
  }

  test('arrives on the third try after two failures, and each try is logged', async () => {
    const student = await takeWith(answerWith(500), (response) => response.destroy());
    const delivery = await deliveryOf(student, 'delivered');
    expect(delivery.tries).toMatchObject([
      { number: 1, status: 500, response: 'Status 500' },
      { number: 2, status: null, error: expect.stringMatching(/closed|reset/i) },
      { number: 3, status: 200, error: null },
    ]);
    expect(gradeline.receiver.postsFor(student.id)).toHaveLength(3);
  });

  test('is dead after the schedule, until it is replayed', async () => {
    const student = await takeWith(...Array(4).fill(answerWith(503)));
    const { id } = await deliveryOf(student, 'dead');
    expect(outcome(await gradeline.admin('POST', `/deliveries/${id}/replay`))).toBe('202');
    expect(statuses(await deliveryOf(student, 'delivered'))).toEqual([503, 503, 503, 503, 200]);
  });

  test('is dead at once on 410', async () => {
    expect(statuses(await deliveryOf(await takeWith(answerWith(410)), 'dead'))).toEqual([410]);
  });

  test('follows no redirect, and takes a 303 for a success', async () => {
    const redirect = (status: number) => answerWith(status, { Location: '/elsewhere' });
    const student = await takeWith(redirect(307), redirect(303));
    expect(statuses(await deliveryOf(student, 'delivered'))).toEqual([307, 303]);
    expect(gradeline.receiver.postsFor(student.id).map(({ url }) => url)).toEqual([
      '/result',
      '/result',
    ]);
  });

  test('waits as long as Retry-After asks', async () => {
    const student = await takeWith(answerWith(429, { 'Retry-After': '2' }));
    await deliveryOf(student, 'delivered');
    const [first, second] = gradeline.receiver.postsFor(student.id);
    expect(second.at - first.at).toBeGreaterThanOrEqual(2000);
  });

  test('reads only the start of an endless or binary answer', async () => {
    const student = await takeWith((response: ServerResponse) => {
      const flood = setInterval(() => response.write(Buffer.alloc(40_000, 'a\0\xff')), 1);
      response.on('close', () => clearInterval(flood));
    });
    const { tries } = await deliveryOf(student, 'delivered');
    expect(tries[0].response).toMatch(/^a ÿ.{490,497}$/);
  });

  test('of an older revision is never sent after a newer one', async () => {
    const exam = await gradeline.exam();
    let release: () => void;
    gradeline.receiver.script = [(response) => (release = () => response.writeHead(500).end())];
    const student = await exam.launch();
    ok(await student.call('POST', '/cancel'));
    await student.result(1);

    // While revision 1 is on its way, revision 2 is owed, and waits its turn.
    await exam.take(undefined, student.launch);
    expect((await deliveryOf(student, 'pending')).tries).toEqual([]);
    release();
    await deliveryOf(student, 'delivered');

    expect(gradeline.receiver.postsFor(student.id).map(({ fields }) => fields.revision)).toEqual([
      '1',
      '2',
    ]);
    const older = (await gradeline.get(`/deliveries?attempt_id=${student.id}`)).results[1];
    expect(older.state).toBe('superseded');
    expect(outcome(await gradeline.admin('POST', `/deliveries/${older.id}/replay`))).toBe(
      '409 superseded',
    );
  });

  test('to a receiver that hangs holds eight lanes, and delays no other', async () => {
    const hanging = await startReceiver();
    onTestFinished(() => hanging.close());
    hanging.respond = () => undefined;
    const institute = await gradeline.institute({ callback_origins: [hanging.origin] });
    const stuck = await gradeline.exam(ONE_QUESTION, {}, institute);
    const healthy = await gradeline.exam();
    const students = await Promise.all(
      Array.from({ length: 70 }, () => stuck.begin({ surl: hanging.origin })),
    );
    await Promise.all(students.map((student) => student.finish()));

    const result = await (await healthy.take()).result();
    expect(verifies(healthy.institute.secret, result)).toBe(true);
    expect(hanging.posts).toHaveLength(8);
  });
});

describe('a try', () => {
  const gradeline = useGradeline();

  test('ends after 15 seconds', async () => {
    gradeline.receiver.script = [() => undefined];
    const { tries } = await deliveryOf(await (await gradeline.exam()).take(), 'delivered');
    expect(tries).toMatchObject([{ error: 'No answer came within 15 s.' }, { status: 200 }]);
  });
});

describe('without an allowed range', () => {
  const gradeline = useGradeline({ GRADELINE_CALLBACK_ALLOW_CIDRS: '' });

  test.for(['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]'])(
    'our own listener is not dialled as %s',
    async (host) => {
      const surl = gradeline.receiver.origin.replace('127.0.0.1', host);
      const exam = await gradeline.exam(
        ONE_QUESTION,
        {},
        await gradeline.institute({ callback_origins: [surl] }),
      );
      const { tries } = await deliveryOf(await exam.take(undefined, { surl }), 'dead');
      expect(tries[0].error).toMatch(/not public, and not in GRADELINE_CALLBACK_ALLOW_CIDRS/);
      expect(gradeline.receiver.posts).toEqual([]);
    },
  );
});
