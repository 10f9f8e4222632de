import type { Uses } from '#platform/parts.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { floorOf, scoreOf, type Scoresheet } from '#quiz/scoring/score.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { type Item, workOutItem } from './items.ts';
import { realRegradesOf } from './regrade.ts';
import { rescore } from './rescore.ts';
import { ownRulings } from './rulings.ts';

/** Applies the regrades that began while an attempt was open, so that its first result is right. */
export async function catchUpOnRegrades(
  parts: Uses<'db'>,
  attempt: Attempt,
  firstGrades: QuestionGrade[],
  runnerFor: Workbench['runnerFor'],
): Promise<{ sheet: Scoresheet; items: Item[] }> {
  const items: Item[] = [];
  let sheet: Scoresheet = {
    grades: firstGrades,
    fudge: null,
    floor: floorOf((await getQuiz(parts.db, attempt)).min_score),
  };
  if (attempt.regradeIds.length === 0) return { sheet, items };

  const regrades = await realRegradesOf(parts.db, attempt.examId);
  const workbench = { runnerFor, giveWay: () => Promise.resolve() };
  let rulings = ownRulings(firstGrades);
  for (const regrade of regrades.filter(({ id }) => attempt.regradeIds.includes(id))) {
    const rescores = await rescore(parts, regrade, [attempt], workbench);
    const found = {
      attempt: { ...sheet, id: attempt.id, score: scoreOf(sheet) },
      rulings,
      floor: sheet.floor,
    };
    const next = workOutItem(regrade, found, rescores.get(attempt.id));
    items.push(next.item);
    ({ sheet, rulings } = next);
  }
  return { sheet, items };
}
