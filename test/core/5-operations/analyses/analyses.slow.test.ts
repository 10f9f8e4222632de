import { expect, test } from 'vitest';
import { runAnalysis } from '#operations/analyses/run.ts';
import { dropExpiredRows } from '#operations/retention/expired-rows.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { until } from '../../../support/until.ts';
import { allTyping, askForGroups, blankQuiz, groupsOf, linesOf, typing } from './typing.ts';

const gradeline = useGradeline();
const QUIZ = blankQuiz({ correct: 'grey' });
const WORKBENCH = { runnerFor: () => expect.unreachable(), giveWay: () => Promise.resolve() };

const rowsOf = ({ id }) => gradeline.sql('select * from analyses where exam_id = $1', [id]);

/** An exam whose analysis has been asked for while no worker runs, and has waited past its time. */
async function owedAnalysis() {
  const exam = await gradeline.exam(QUIZ);
  const [student] = await allTyping(exam, ['gray']);
  await gradeline.stopWorkers();
  const asked = askForGroups(exam);
  const [{ id }] = await until('it is owed', async () => {
    const rows = await rowsOf(exam);
    return rows.length > 0 && rows;
  });
  await gradeline.sql(
    `update analyses set created_at = now() - interval '1 minute' where id = $1`,
    [id],
  );
  return { exam, student, id: Number(id), answer: await asked };
}

test('a result is reused until there is a newer grade or version', async () => {
  const exam = await gradeline.exam(QUIZ);
  await typing(exam, 'gray');
  const first = await groupsOf(exam);
  expect(await groupsOf(exam)).toEqual(first);
  expect(await rowsOf(exam)).toHaveLength(1);

  await typing(exam, 'gray');
  expect(await linesOf(exam)).toEqual(['gray 2']);
  await exam.addVersion(blankQuiz({ correct: 'gray' }));
  expect((await groupsOf(exam)).results[0].obstacle.code).toBe('already_accepted');
});

test('without a worker it answers 202, and the sweeper makes up for a lost job', async () => {
  const { exam, answer } = await owedAnalysis();
  expect([answer.status, answer.body]).toEqual([202, { state: 'queued', progress: 0 }]);

  for (const queue of gradeline.core.queues.all) await queue.drain();
  await gradeline.startWorkers();
  expect(await linesOf(exam)).toEqual(['gray 1']);
  expect(await rowsOf(exam)).toHaveLength(1);
});

test('a slow one that a new grade has overtaken still answers those who waited for it', async () => {
  const { exam, student, id } = await owedAnalysis();
  ok(await exam.mark(student, { q: { score: 10 } }));
  const twice = [1, 2].map(() => runAnalysis(gradeline.core, id, WORKBENCH));
  expect(await Promise.all(twice)).toContain('done');
  expect((await askForGroups(exam)).status).toBe(200);
  expect(await rowsOf(exam)).toHaveLength(1);

  await gradeline.sql('update analyses set stands_until = now()');
  await gradeline.startWorkers();
  await groupsOf(exam);
  expect(await rowsOf(exam)).toHaveLength(2);
});

test('one that keeps being cut off fails, says so, and is tried again when asked for later', async () => {
  const { exam, id } = await owedAnalysis();
  await gradeline.sql('update analyses set tries = 3 where id = $1', [id]);
  await expect(runAnalysis(gradeline.core, id, WORKBENCH)).rejects.toThrow('cut off 3 times');
  expect(await runAnalysis(gradeline.core, id, WORKBENCH)).toBe('nothing to do');
  const { status, text } = await askForGroups(exam);
  expect([status, text]).toEqual([503, expect.stringMatching(/cut off 3 times/)]);

  await gradeline.sql('update analyses set stands_until = now()');
  await gradeline.startWorkers();
  expect(await linesOf(exam)).toEqual(['gray 1']);
});

test('erasing a student leaves nothing of theirs, even in an analysis that has read it', async () => {
  const { exam, student, id } = await owedAnalysis();
  const { user_id } = await student.record();
  let steps = 0;
  const giveWay = async () => {
    if (++steps === 2) ok(await gradeline.admin('DELETE', `/users/${user_id}`));
  };
  await runAnalysis(gradeline.core, id, { ...WORKBENCH, giveWay });
  expect(await rowsOf(exam)).toEqual([]);

  await gradeline.startWorkers();
  const other = await typing(exam, 'my own secret');
  expect(await linesOf(exam)).toEqual(['my own secret 1']);
  ok(await gradeline.admin('DELETE', `/users/${(await other.record()).user_id}`));
  expect(await gradeline.dump()).not.toContain('my own secret');
  expect(await linesOf(exam)).toEqual([]);
});

test('a result is dropped after a day', async () => {
  const [old, fresh] = [await gradeline.exam(QUIZ), await gradeline.exam(QUIZ)];
  for (const exam of [old, fresh]) await groupsOf(exam);
  await gradeline.sql(
    `update analyses set finished_at = now() - interval '25 hours' where exam_id = $1`,
    [old.id],
  );
  await dropExpiredRows(gradeline.core.db, 90, new AbortController().signal);
  expect([(await rowsOf(old)).length, (await rowsOf(fresh)).length]).toEqual([0, 1]);
});
