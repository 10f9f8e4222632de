import { describe, expect, test } from 'vitest';
import { sql } from '#platform/db/database.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { enter, sit, VERSIONS } from '../../support/lms/index.ts';
import { BasicLms } from '../../support/lms/v1p1.ts';
import { AdvantageLms } from '../../support/lms/v1p3.ts';
import { RIGHT_KEY, WRONG_KEY } from '../../support/regrading.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();

async function setUp(Lms, settings: object, files = RIGHT_KEY) {
  const exam = await gradeline.exam(files, settings);
  return {
    exam,
    lms: await new Lms().open(gradeline, exam.institute),
    release: async () => ok(await gradeline.admin('POST', `/exams/${exam.id}/release`)),
    deliveries: async () =>
      (await gradeline.get(`/deliveries?kind=lti&institute_id=${exam.institute.id}`)).results,
  };
}

test.for(VERSIONS)(
  'LTI $version gets one grade at the release, and none before',
  async ({ Lms }) => {
    const { exam, lms, release, deliveries } = await setUp(
      Lms,
      { scores: 'on_release', allowed_attempts: 1 },
      WRONG_KEY,
    );
    await sit(lms, exam, { user: 'a' });
    await exam.addVersion(RIGHT_KEY);
    await exam.regrade();
    await exam.change({ scoring_policy: 'keep_latest' });
    const again = await lms.launch({ user: 'a', link: lms.linkTo(exam) });
    const review = await request('GET', new URL(again.headers.get('Location'), gradeline.url).href);
    expect(review.text).toContain('once your teacher releases it');
    expect(await deliveries()).toEqual([]);

    await release();
    await lms.graded('a', 100);
    expect(await deliveries()).toMatchObject([{ event: 'attempt.graded' }]);
  },
);

describe('held grades', () => {
  test('are sent once the last writer has finished, with nobody asking', async () => {
    const { exam, lms, deliveries } = await setUp(AdvantageLms, { scores: 'after_close' });
    await sit(lms, exam, { user: 'a' });
    const { user_id } = await (await enter(lms, exam, { user: 'b' })).record();
    await gradeline.api('POST', `${exam.quizPath}/extensions`, {
      quiz_extensions: [{ user_id, manually_unlocked: true }],
    });
    await exam.change({ lock_at: '2020-01-01T00:00Z' });
    await until('a job has looked', async () => {
      const [row] = await gradeline.sql('select found_open_at from exams where id = $1', [exam.id]);
      return row.found_open_at;
    });
    expect(await deliveries()).toEqual([]);

    await sit(lms, exam, { user: 'b' }, ['evens']);
    await lms.graded('a', 100);
    await lms.graded('b', 50);
  });

  test('are sent when the setting goes back to immediately', async () => {
    const { exam, lms } = await setUp(BasicLms, { scores: 'on_release' });
    await sit(lms, exam, { user: 'a' });
    expect(lms.grades).toEqual([]);
    await exam.change({ scores: 'immediately' });
    await lms.graded('a', 100);
  });

  test('show in health without a worker, and are sent although their job was lost', async () => {
    const { exam, lms, release } = await setUp(BasicLms, { scores: 'on_release' });
    await sit(lms, exam, { user: 'a' });
    await gradeline.stopWorkers();
    await release();
    const queue = gradeline.core.queues.all.find(({ name }) => name === 'maintenance');
    await until('the job waits', () => queue.getWaitingCount());
    await queue.drain();
    await until('health sees that it is owed', async () => {
      await gradeline.core.health.lookAtRows();
      return gradeline.core.health.works.some(
        ({ work, stillSeconds }) => work.name === 'releases' && stillSeconds > 0,
      );
    });
    expect(lms.grades).toEqual([]);
    await gradeline.startWorkers();
    await lms.graded('a', 100);
  });

  test('include one whose grading commits after the release has sent the rest', async () => {
    const { exam, lms, release } = await setUp(BasicLms, { scores: 'on_release' });
    await sit(lms, exam, { user: 'early' });
    const late = await enter(lms, exam, { user: 'late' });
    await late.begin();
    await gradeline.core.db.transaction(async (tx) => {
      // Grading has held its grade by the time that it needs this row.
      await tx.run(
        sql`select from candidates where id = (select candidate_id from attempts where id = ${late.id}) for no key update`,
      );
      ok(await late.call('POST', '/submit'));
      await until('grading waits', async () => {
        const waiting = `select from pg_stat_activity where datname = current_database() and wait_event = 'transactionid'`;
        return (await gradeline.sql(waiting)).length;
      });
      await release();
      await lms.graded('early', 100);
      expect(lms.grades).toHaveLength(1);
    });
    await lms.graded('late', 0);
  });

  test('take in a replay, which would have sent the newest score', async () => {
    const { exam, lms, release, deliveries } = await setUp(BasicLms, {});
    const inState = (state: string) =>
      until(`it is ${state}`, async () =>
        (await deliveries()).find((each) => each.state === state),
      );
    await sit(lms, exam, { user: 'a' }, ['evens']);
    const { id } = await inState('delivered');
    await exam.change({ scores: 'on_release' });
    await sit(lms, exam, { user: 'a' });
    ok(await gradeline.admin('POST', `/deliveries/${id}/replay`));
    await inState('superseded');
    expect(lms.grades.map(({ score }) => score)).toEqual([50]);
    await release();
    await lms.graded('a', 100);
  });

  test('are all sent when they are more than one turn takes', async () => {
    const { exam, lms, release } = await setUp(BasicLms, { scores: 'on_release' });
    const { id } = await sit(lms, exam, { user: 'first' });
    await gradeline.sql(
      `insert into held_grades (exam_id, attempt_id, event) select $1, $2, 'attempt.changed' from generate_series(1, 1200)`,
      [exam.id, id],
    );
    await sit(lms, exam, { user: 'last' });
    await release();
    await lms.graded('first', 100);
    await lms.graded('last', 100);
  });

  test('go with a student who is erased', async () => {
    const { exam, lms } = await setUp(BasicLms, { scores: 'on_release' });
    const { user_id } = await (await sit(lms, exam, { user: 'a' })).record();
    const held = () => gradeline.sql('select from held_grades where exam_id = $1', [exam.id]);
    expect(await held()).toHaveLength(1);
    ok(await gradeline.admin('DELETE', `/users/${user_id}`));
    expect(await held()).toEqual([]);
  });
});
