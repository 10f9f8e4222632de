import { sql } from '#platform/db/database.ts';

import { ensureStudent } from '#tenancy/memberships/enrollments.ts';
import { saveAnswers } from '#records/attempts/answers.ts';
import { getAttempt, loadPaper } from '#records/attempts/attempt.ts';
import { saveNotes } from '#records/attempts/notes.ts';
import { openAttempt } from '#records/attempts/open.ts';
import { submitAttempt } from '#records/attempts/submit.ts';
import { AttemptWatcher } from '#records/attempts/watcher.ts';
import type { Exam } from '#records/exams/exam.ts';
import { beginAttempt } from '#operations/starting/begin.ts';
import type { Core } from '../core/core.ts';
import type { Habit } from './demo-answers.ts';

const WAIT_SECONDS = 30;

interface Pupils {
  count: number;
  habit: Habit;
}

/** Has made-up students take an exam of the demo, so that its charts have something to show. */
export async function addSampleAttempts(core: Core, exam: Exam, pupils: Pupils): Promise<void> {
  if ((await core.db.run(sql`select from attempts where exam_id = ${exam.id} limit 1`)) > 0) return;
  const watcher = new AttemptWatcher(core.db);
  await Promise.all(
    Array.from({ length: pupils.count }, (_, index) =>
      sit(core, watcher, exam, { ...pupils, number: index + 1 }),
    ),
  );
  watcher.close();
}

async function sit(
  core: Core,
  watcher: AttemptWatcher,
  exam: Exam,
  { count, habit, number }: Pupils & { number: number },
): Promise<void> {
  const student = { email: `sample-${number}@example.org`, name: `Sample student ${number}` };
  const userId = await ensureStudent(core.db, exam, student);
  const { id } = await openAttempt(core, userId, { exam, language: null, origin: 'sample' });
  await beginAttempt(
    core,
    await watcher.settled(await getAttempt(core.db, id), WAIT_SECONDS),
    undefined,
  );

  const paper = await loadPaper(core, await getAttempt(core.db, id));
  const seconds = paper.map((_, place) =>
    Math.round((30 + ((place * 37) % 70)) * (0.5 + Math.random())),
  );
  const total = seconds.reduce((sum, each) => sum + each);
  await core.db.run(
    sql`update attempts set started_at = started_at - make_interval(secs => ${total}) where id = ${id}`,
  );

  const attempt = await getAttempt(core.db, id);
  const skill = 0.35 + (0.65 * number) / count;
  const answers = paper.map((shown) => [shown.question.id, habit(shown, skill)] as const);
  await saveAnswers(core, attempt, { answers: Object.fromEntries(answers) });
  await saveNotes(
    core,
    attempt,
    new Map(paper.map(({ question }, place) => [String(question.id), { seconds: seconds[place] }])),
  );
  await submitAttempt(core, attempt);
}
