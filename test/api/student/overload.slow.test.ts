import { expect, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { outcome } from '../../support/http.ts';
import { solveAll } from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();

test('a server that falls behind refuses starts, then saves, never a submit, and loses nothing', async () => {
  const exam = await gradeline.exam();
  const [leaver, latecomer, ...hall] = await Promise.all(
    Array.from({ length: 102 }, () => exam.begin()),
  );
  const launch = exam.sign();
  const saveOf = (student) => student.save(solveAll(student.questions));
  const refusal = (what, send) =>
    until(what, async () => {
      const answer = await send();
      return answer.status === 503 && answer;
    });
  // It is refused either way, so it can ask without joining those who wait.
  const askToSave = () => latecomer.save({ 0: 'no such question' });

  const saves = await withConnection(gradeline.environment.DATABASE_URL, async (blocker) => {
    await blocker.query('begin; lock table answers in share mode');
    const waiting = hall.map(saveOf);

    const start = await refusal('starts are refused', () => exam.post({ ...launch, hmac: '' }));
    expect(outcome(start)).toBe('503 overloaded');
    expect(start.headers.get('Retry-After')).toMatch(/^([5-9]|1[0-5])$/);
    expect(outcome(await askToSave())).toBe('400 unknown_question');
    const page = await exam.post(launch, { headers: { Accept: 'text/html' } });
    expect([page.status, page.text]).toEqual([503, expect.stringContaining('<html')]);

    await refusal('saves are refused', askToSave);
    expect(outcome(await saveOf(latecomer))).toBe('503 overloaded');
    expect(outcome(await leaver.call('POST', '/submit'))).toBe('202');
    await blocker.query('commit');
    return waiting;
  });

  expect(new Set((await Promise.all(saves)).map(outcome))).toEqual(new Set(['200']));
  expect(await gradeline.sql('select count(*)::integer from answers')).toEqual([{ count: 100 }]);
  expect([await saveOf(latecomer), await exam.post(launch)].map(outcome)).toEqual(['200', '202']);
});
