import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { FIVE_TYPES } from '../../../support/quizzes.ts';

const gradeline = useGradeline();

test('students who send notes on one question at once each keep their own', async () => {
  const exam = await gradeline.exam(FIVE_TYPES);
  const flags = [true, false, false, true, false, true];
  const students = await Promise.all(flags.map(() => exam.begin()));
  const noteAll = (noteOf: (index: number) => object) =>
    Promise.all(
      students.map(async (student, index) => {
        const notes = { [student.question('capital').id]: noteOf(index) };
        ok(await student.call('PUT', '/notes', { notes }));
      }),
    );

  await noteAll((index) => ({ flagged: !flags[index] }));
  await noteAll((index) => ({ flagged: flags[index] }));
  await noteAll(() => ({ seconds: 1 }));

  const stored = await gradeline.sql(
    'select flagged, seconds from answers order by array_position($1::bigint[], attempt_id)',
    [students.map(({ id }) => id)],
  );
  expect(stored).toEqual(flags.map((flagged) => ({ flagged, seconds: 1 })));
});
