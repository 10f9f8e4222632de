import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { outcome } from '../../../support/http.ts';
import { FIVE_TYPES, quizOf } from '../../../support/quizzes.ts';
import { onBothBackends } from '../../../support/redis.ts';

onBothBackends('an attempt', (backend) => {
  const gradeline = useGradeline({}, backend);

  test('whose script loops fails visibly, costs nothing, and can be retried', async () => {
    // Uploads are checked with the seeds 1 to 1000, so this one gets past.
    const question = (script: string) =>
      quizOf({ q: { type: 'OpenQuestion', text: '$x', script } });
    const exam = await gradeline.exam(question('x = 1\nwhile seed > 1000: pass'));
    const student = await exam.launch();
    const other = await (await gradeline.exam(FIVE_TYPES)).take();
    expect((await other.result()).score).toBe('100.00');

    expect(await student.settled()).toMatchObject({ state: 'failed', score: null });
    expect(await gradeline.get(`/attempts/${student.id}`)).toMatchObject({
      attempt_state: 'failed',
      // On a busy machine the limit by the clock comes before that of processor time.
      failure: expect.stringMatching(
        /^q\.py, line 2: The script ran for more than [36] seconds\.$/,
      ),
      score: null,
    });
    expect(gradeline.receiver.postsFor(student.id)).toEqual([]);

    await exam.addVersion(question('x = 2'));
    expect(outcome(await gradeline.admin('POST', `/attempts/${student.id}/retry`))).toBe('202');
    expect((await student.begin()).questions[0].text).toBe('2');
    expect(outcome(await gradeline.admin('POST', `/attempts/${student.id}/retry`))).toBe(
      '409 attempt_not_failed',
    );
  });
});
