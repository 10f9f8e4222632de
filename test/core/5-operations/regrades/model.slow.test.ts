import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { getAttempt } from '#records/attempts/attempt.ts';
import { runChunk } from '#operations/regrades/chunk.ts';
import { steerRegrade } from '#operations/regrades/lifecycle.ts';
import { readReviewed } from '#operations/reviews/review.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import { choices, idOf, quizOf } from '../../../support/quizzes.ts';
import { anyHistory, CITIES, FILES, Model } from '../../../support/regrade-model.ts';

const gradeline = useGradeline();
const workbench = { runnerFor: () => expect.unreachable, giveWay: async () => undefined };

// The test runs each chunk itself, so that it can cancel between two.
beforeAll(async () => {
  await gradeline.stopWorkers();
  await gradeline.startWorkers({ queues: ['attempts', 'grading', 'maintenance'], concurrency: 4 });
});

function quizWith({ keys, hasTypo }) {
  const question = (key: string) => ({
    type: 'SingleChoice',
    text: hasTypo ? 'Which is the capitol?' : 'Which is the capital?',
    choices: choices(...CITIES.map((city) => (city === key ? `*${city}` : city))),
  });
  return quizOf(Object.fromEntries(FILES.map((file) => [file, question(keys[file])])));
}

/** Does the work of a regrade or an undo: all of it, or that of the first attempts only. */
async function work(id: number, { attempts = Infinity } = {}) {
  await steerRegrade(gradeline.core, id);
  const chunks = await gradeline.sql(
    'select id::integer from regrade_chunks where regrade_id = $1 and not is_done',
    [id],
  );
  for (const chunk of chunks) {
    if (attempts < Infinity) {
      const split = `
        with rest as (
          insert into regrade_chunks (regrade_id, is_undo, attempt_ids)
          select regrade_id, false, attempt_ids[$2 + 1:] from regrade_chunks where id = $1)
        update regrade_chunks set attempt_ids = attempt_ids[:$2] where id = $1`;
      await gradeline.sql(split, [chunk.id, attempts]);
    }
    await runChunk(gradeline.core, chunk.id, workbench);
  }
  if (attempts === Infinity) await steerRegrade(gradeline.core, id);
}

/** Gradeline, behind the same verbs as the model. Students and regrades are known by their places. */
async function openExam(first) {
  const exam = await gradeline.exam(quizWith(first));
  const students = [];
  const regradeIds = [];
  const post = async (path: string, json?: object) => ok(await gradeline.admin('POST', path, json));
  const request = ({ terms, only }, dry_run = false) =>
    post(`/exams/${exam.id}/regrades`, {
      ...terms,
      dry_run,
      attempt_ids: only?.map((place) => students[place].id),
    });

  return {
    upload: (version) => exam.addVersion(quizWith(version)),
    async begin({ picks }) {
      const student = await exam.begin();
      const given = student.questions.filter(({ title }) => picks[title]);
      ok(
        await student.save(
          Object.fromEntries(given.map((q) => [q.id, idOf(q.choices, picks[q.title])])),
        ),
      );
      students.push(student);
    },
    finish: ({ student }) => students[student].finish(),
    mark: async ({ student, file, points }) =>
      ok(await exam.mark(students[student], { [file]: { score: points } })),
    async regrade(event) {
      const { id } = await request(event);
      regradeIds.push(id);
      await work(id, { attempts: event.cancelAfter });
      if (event.cancelAfter !== undefined) await post(`/regrades/${id}/cancel`);
    },
    async undo({ regrade }) {
      await post(`/regrades/${regradeIds[regrade]}/undo`);
      await work(regradeIds[regrade]);
    },
    async preview(event) {
      const { id } = await request(event, true);
      await work(id);
      const { results } = await gradeline.get(`/regrades/${id}/attempts`);
      return new Map(results.map((row) => [row.attempt_id, Number(row.score_after)]));
    },
    results: () =>
      Promise.all(
        students.map(async ({ id }) => {
          const attempt = await getAttempt(gradeline.core.db, id);
          if (attempt.score === null) return { id };
          const questions = (await readReviewed(gradeline.core, attempt)).map(
            ({ question, grade, view, key }) => [
              question.file,
              { points: grade.points / 100, key: view.choices.find(({ id }) => id === key).text },
            ],
          );
          return { id, score: attempt.score / 100, questions: Object.fromEntries(questions) };
        }),
      ),
  };
}

test('after any history, marks and keys are those of the regrades that are not undone', async () => {
  const property = fc.asyncProperty(anyHistory, async ({ first, events }) => {
    const [model, real] = [new Model(first), await openExam(first)];
    let before = [];
    for (const event of model.possible(events)) {
      const isWhole = event.verb === 'regrade' && event.cancelAfter === undefined;
      const foretold = isWhole ? await real.preview(event) : new Map();
      model[event.verb](event);
      await real[event.verb](event);

      const results = await real.results();
      expect(results.map(({ questions }) => questions)).toEqual(model.results());
      for (const [place, { id, score }] of results.entries()) {
        if (foretold.has(id)) expect(score).toBe(foretold.get(id));
        if (event.terms?.only_if_higher && score !== undefined)
          expect(score).toBeGreaterThanOrEqual(before[place].score);
      }
      before = results;
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.TEST_RUNS ?? 12), endOnFailure: true });
}, 600_000);
