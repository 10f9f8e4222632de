import type { Attempt } from '../attempts/attempt.ts';
import type { Core } from '../core.ts';
import type { QuestionGrade } from '../quiz/grade.ts';
import type { Workbench } from '../workbench.ts';
import { type Item, workOutItems } from './items.ts';
import { applied } from './policy.ts';
import { regradesInForce } from './regrade.ts';

/** Applies the regrades that began while an attempt was open, so that its first result is right. */
export async function catchUpOnRegrades(
  core: Core,
  attempt: Attempt,
  firstGrades: QuestionGrade[],
  runnerFor: Workbench['runnerFor'],
): Promise<{ grades: QuestionGrade[]; items: Item[] }> {
  const items: Item[] = [];
  let grades = firstGrades;
  if (attempt.regradeIds.length === 0) return { grades, items };

  const owed = (await regradesInForce(core.db, attempt.examId)).filter(({ id }) =>
    attempt.regradeIds.includes(id),
  );
  const workbench = { runnerFor, giveWay: () => Promise.resolve() };
  for (const [index, regrade] of owed.entries()) {
    const earlier = owed.slice(0, index);
    const subject = { ...attempt, grades, fudge: null, creditedBy: earlier };
    for (const item of await workOutItems(core, { regrade, earlier }, [subject], workbench)) {
      items.push(item);
      grades = applied(grades, item.changes);
    }
  }
  return { grades, items };
}
