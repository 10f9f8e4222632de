import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { remarkExam } from '#operations/grading/remark.ts';
import { runChunk } from '#operations/regrades/chunk.ts';
import { steerRegrade } from '#operations/regrades/lifecycle.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { answerPath, essayPoints, essayQuiz, markEssay } from '../../../support/rubrics.ts';

const gradeline = useGradeline();
const TITLES = ['Law', 'Example', 'Diagram'];

// The test takes each turn of the job itself, so that anything can happen between two.
beforeAll(async () => {
  await gradeline.stopWorkers();
  await gradeline.startWorkers({ queues: ['attempts', 'grading', 'maintenance'], concurrency: 4 });
});

const workbench = { runnerFor: () => expect.unreachable, giveWay: async () => undefined };
const turn = (exam) => remarkExam(gradeline.core, exam.id, workbench);

async function catchUp(exam) {
  while ((await turn(exam)) !== 'nothing to do');
}

async function runRegrade(path: string, json?: object) {
  const { id } = ok(await gradeline.admin('POST', path, json));
  await steerRegrade(gradeline.core, id);
  for (const chunk of await gradeline.sql(
    'select id::integer from regrade_chunks where not is_done',
  ))
    await runChunk(gradeline.core, chunk.id, workbench);
  await steerRegrade(gradeline.core, id);
  return id;
}

const who = fc.nat(1);
const someTitles = fc.shuffledSubarray(TITLES);
const verb = (name: string, fields = {}) => fc.record({ verb: fc.constant(name), ...fields });
const anyEvent = fc.oneof(
  { weight: 4, arbitrary: verb('tick', { who, titles: someTitles }) },
  {
    weight: 4,
    arbitrary: verb('upload', {
      titles: someTitles,
      points: fc.array(fc.integer({ min: -3, max: 7 }), { minLength: 3, maxLength: 3 }),
    }),
  },
  { weight: 2, arbitrary: verb('reopen', { who }) },
  { weight: 2, arbitrary: verb('submit', { who, rewrites: fc.boolean() }) },
  verb('type', { who, points: fc.nat(10) }),
  verb('regrade', { policy: fc.constantFrom('full_credit', 'current_correct_only') }),
  verb('undo'),
  verb('turn'),
);

test('after any history, a mark is the sum of its ticks at their last points, or what was typed', async () => {
  const property = fc.asyncProperty(
    fc.array(anyEvent, { minLength: 10, maxLength: 16 }),
    async (events) => {
      // An item that gives points keeps each rubric sound.
      const worth = { Tries: 1, Law: 4.25, Example: 3.5, Diagram: 2.75 };
      let offered = TITLES;
      const regrades: { id: number; policy: string }[] = [];
      const exam = await gradeline.exam(essayQuiz(worth));
      const seats = [];
      while (seats.length < 2) seats.push({ student: await exam.take(['essay']), isOpen: false });

      async function submit(seat, rewrites = false) {
        if (rewrites)
          ok(await seat.student.save({ [seat.student.question('essay').id]: randomUUID() }));
        await seat.student.finish();
        Object.assign(seat, { isOpen: false }, rewrites && { mark: undefined });
      }

      for (const event of events) {
        const seat = seats[event.who ?? 0];
        if (event.verb === 'tick' && !seat.isOpen) {
          const ticks = event.titles.filter(
            (title) => offered.includes(title) || seat.mark?.ticks?.includes(title),
          );
          await markEssay(seat.student, (seat.mark = { ticks }));
        } else if (event.verb === 'type' && !seat.isOpen) {
          await markEssay(seat.student, (seat.mark = { points: event.points }));
        } else if (event.verb === 'upload') {
          offered = event.titles;
          // No two items ever have the same points, so none passes for another that was reworded.
          for (const [place, title] of offered.entries())
            worth[title] = event.points[place] + (TITLES.indexOf(title) + 1) / 4;
          await exam.addVersion(
            essayQuiz(
              Object.fromEntries(['Tries', ...offered].map((title) => [title, worth[title]])),
            ),
          );
        } else if (event.verb === 'reopen' && !seat.isOpen) {
          ok(await gradeline.admin('POST', `/attempts/${seat.student.id}/reopen`, { minutes: 5 }));
          seat.isOpen = true;
        } else if (event.verb === 'submit' && seat.isOpen) await submit(seat, event.rewrites);
        else if (event.verb === 'regrade') {
          regrades.push({
            ...event,
            id: await runRegrade(`/exams/${exam.id}/regrades`, { policy: event.policy }),
          });
        } else if (event.verb === 'undo' && regrades.length > 0)
          await runRegrade(`/regrades/${regrades.shift().id}/undo`);
        else if (event.verb === 'turn') await turn(exam);
      }
      await catchUp(exam);
      for (const seat of seats) if (seat.isOpen) await submit(seat);

      const hasCredit = regrades.some(({ policy }) => policy === 'full_credit');
      for (const { student, mark } of seats) {
        const sum = mark?.ticks?.reduce((total, title) => total + worth[title], 0);
        const points = mark ? (mark.points ?? Math.min(10, Math.max(0, sum))) : hasCredit ? 10 : 0;
        const answer = await gradeline.get(answerPath(student));
        const ticked = answer.rubric.filter(({ id }) => answer.ticks?.includes(id));
        expect(ticked.map(({ title }) => title).sort()).toEqual(mark?.ticks?.toSorted() ?? []);
        expect(Number(answer.points)).toBeCloseTo(points);
        expect(Number((await student.record()).kept_score)).toBeCloseTo(
          points + (hasCredit ? 90 : 0),
        );
      }
    },
  );
  await fc.assert(property, {
    seed: 20,
    numRuns: Number(process.env.TEST_RUNS ?? 10),
    endOnFailure: true,
  });
}, 600_000);

test('the job stops at an attempt that is locked, and passes none over', async () => {
  const exam = await gradeline.exam(essayQuiz({ Law: 4 }));
  const students = [];
  while (students.length < 3) students.push(await exam.take(['essay']));
  for (const student of students) await markEssay(student, { ticks: ['Law'] });
  await exam.addVersion(essayQuiz({ Law: 5 }));

  await withConnection(gradeline.environment.DATABASE_URL, async (client) => {
    await client.query(`begin; select from attempts where id = ${students[1].id} for update`);
    expect([await turn(exam), await turn(exam)]).toEqual(['more', 'busy']);
    await client.query('commit');
  });
  expect(await essayPoints(students)).toEqual([5, 4, 4]);
  await catchUp(exam);
  expect(await essayPoints(students)).toEqual([5, 5, 5]);
});
