// What the regrades in force have made of one attempt, besides its points.

import type { Database, Queryable } from '#platform/db/database.ts';
import type { Points } from '#quiz/format/points.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import { isSameButForTypos } from '#quiz/questions/spelling.ts';
import { findQuestion, type Quiz } from '#quiz/quizzes/quiz.ts';
import { floorOf } from '#quiz/scoring/score.ts';
import { isCoveredBy } from '#quiz/scripts/scripts.ts';
import { substitute } from '#quiz/scripts/variables.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import { findVariant } from '#records/attempts/variant-cache.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { floorAfter } from './floor.ts';
import { regradesCovering } from './items.ts';
import { policyFor } from './policy.ts';

/** An attempt's least score, by its own quiz and the regrades in force. */
export async function floorInForce(
  db: Queryable,
  attempt: { id: number; examId: number },
  quiz: Quiz,
): Promise<Points> {
  const covering = await regradesCovering(db, attempt);
  return covering.map(({ regrade }) => regrade).reduce(floorAfter, floorOf(quiz.min_score));
}

export interface Corrections {
  /** By question id, in place of the attempt's own. */
  keys: Map<number, Answer | null>;
  /** By question id, the worked solutions that came with those regrades' versions. */
  solutions: Map<number, string>;
}

export async function correctionsOf(db: Database, attempt: Attempt): Promise<Corrections> {
  const corrections: Corrections = { keys: new Map(), solutions: new Map() };
  const own = await getQuiz(db, attempt);
  for (const { regrade, keys } of await regradesCovering(db, attempt)) {
    for (const [id, key] of Object.entries(keys)) corrections.keys.set(Number(id), key);
    const corrected = await getQuiz(db, { versionId: regrade.versionId, language: own.language });
    for (const { id, variables } of (await findVariant(db, attempt)) ?? []) {
      const [seen, now] = [findQuestion(own, id), findQuestion(corrected, id)];
      const feedback = now?.definition.feedback;
      if (!seen || !feedback || policyFor(regrade, id) === 'no_regrade') continue;
      // The stored values must be those that the solution speaks of.
      const fits =
        isCoveredBy(seen.script, now.script) &&
        isSameButForTypos(seen.definition.text, now.definition.text);
      if (fits) corrections.solutions.set(id, substitute(feedback, variables));
    }
  }
  return corrections;
}
