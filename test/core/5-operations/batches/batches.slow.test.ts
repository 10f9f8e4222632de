import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Student } from '../../../support/client.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { outcome } from '../../../support/http.ts';
import { FIVE_TYPES, solveAll } from '../../../support/quizzes.ts';
import { onBothBackends } from '../../../support/redis.ts';
import { verifies } from '../../../support/signing.ts';

const studentAt = (client, { attempt_id, take_url }) =>
  new Student({ client }, attempt_id, take_url.split('/').at(-1), {});

onBothBackends('a batch', (backend) => {
  const gradeline = useGradeline({}, backend);

  test('gives each row its link or its error, and a link leads to a signed result', async () => {
    const exam = await gradeline.exam(FIVE_TYPES, {
      allowed_attempts: 1,
      unlock_at: '2099-01-01T00:00:00Z',
    });
    const attempts = [
      { email: 'a@example.org', first_name: 'A', institute_attempt_id: 1 },
      { email: 'nobody' },
      { email: 'b@example.org', institute_attempt_id: 1 },
      { email: 'a@example.org', institute_attempt_id: 2 },
      { email: 'c@example.org', surl: 'https://other.example/' },
      'c@example.org',
    ];
    const batch = await exam.postBatch({ attempts, surl: gradeline.receiver.origin });
    expect(batch).toMatchObject({ total: 6, done: 6, failed: 5 });
    expect(batch.rows.map(({ error }) => error?.code)).toEqual([
      undefined,
      'bad_field',
      'attempt_id_taken',
      'no_attempts_left',
      'foreign_surl',
      'bad_field',
    ]);

    const student = studentAt(gradeline, batch.rows[0]);
    expect(outcome(await student.call('POST', '/begin'))).toBe('403 exam_not_open');
    await exam.change({ unlock_at: null });
    await student.begin();
    await student.save(solveAll(student.questions));
    await student.finish();
    const result = await student.result();
    expect([
      result.score,
      result.institute_attempt_id,
      verifies(exam.institute.secret, result),
    ]).toEqual(['100.00', '1', true]);
  });

  test('posted again, in another form and also at once, makes no duplicates', async () => {
    const exam = await gradeline.exam();
    const first = await exam.postBatch(undefined, {
      body: 'email\na@example.org\nb@example.org\n',
      headers: { 'Content-Type': 'text/csv' },
    });
    const finisher = studentAt(gradeline, first.rows[0]);
    await finisher.begin();
    await finisher.finish();

    const body = new FormData();
    body.set(
      'roster',
      new Blob([
        'Group 1\r\nEMAIL;Name\r\nA@example.org;A\r\n\r\nb@example.org;B\r\nc@example.org;C',
      ]),
    );
    const again = await Promise.all([1, 2].map(() => exam.postBatch(undefined, { body })));
    const links = ({ rows }) => rows.map(({ take_url }) => take_url);
    expect(links(again[0])).toEqual([...links(first), links(again[1])[2]]);
    expect((await gradeline.get(`/attempts?exams=${exam.id}`)).count).toBe(3);
    expect((await gradeline.admin('GET', `/batches/${again[0].id}/rows.csv`)).text).toContain(
      `3,A@example.org,A,exam-${exam.id}/a@example.org,${links(first)[0]},`,
    );
  });

  test('is posted as if row by row: of two that clash, the earlier wins', async () => {
    const exam = await gradeline.exam(undefined, { allowed_attempts: 1 });
    const some = fc.noBias(fc.integer({ min: 1, max: 60 }));
    const rows = fc.sample(fc.record({ student: some, id: some }), 120);

    const [owners, seated] = [new Map(), new Set()];
    const expected = rows.map(({ student, id }) => {
      if (owners.has(id)) return owners.get(id) === student ? String(id) : 'attempt_id_taken';
      if (seated.has(student)) return 'no_attempts_left';
      owners.set(id, student);
      seated.add(student);
      return String(id);
    });

    const batch = await exam.postBatch(
      rows.map(({ student, id }) => ({
        email: `s${student}@example.org`,
        institute_attempt_id: id,
      })),
    );
    expect(batch.rows.map((row) => row.error?.code ?? row.institute_attempt_id)).toEqual(expected);
  });

  test('that is too large or empty is refused whole', async () => {
    const { id } = await gradeline.exam();
    const post = async (attempts: unknown[]) =>
      outcome(await gradeline.admin('POST', `/exams/${id}/batches`, attempts));
    expect([await post(Array(50_001).fill({ email: 'a@x' })), await post([])]).toEqual([
      '413 too_many_rows',
      '400 empty_batch',
    ]);
  });
});
