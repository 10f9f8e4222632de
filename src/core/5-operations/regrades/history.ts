import { z } from 'zod';
import { IdsColumn } from '#platform/db/columns.ts';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { type Points, PointsColumn } from '#quiz/format/points.ts';
import { QuestionGrade } from '#quiz/scoring/grade.ts';
import { floorOf } from '#quiz/scoring/score.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { Attempt } from '#records/attempts/attempt.ts';
import { Change, reverted } from './changes.ts';
import { floorAfter } from './floor.ts';
import { isInForce, realRegradesOf, type Regrade } from './regrade.ts';
import { rescore } from './rescore.ts';
import { applyStep, ownRulings, Rescores, type Ruling } from './rulings.ts';

const Graded = Attempt.pick({
  id: true,
  versionId: true,
  language: true,
  revision: true,
  regradeIds: true,
}).extend({
  score: PointsColumn,
  scoreBeforeRegrade: PointsColumn.nullable(),
  fudge: PointsColumn.nullable(),
  /** Of its own version. */
  minScore: z.number().nullable(),
  grades: z.array(QuestionGrade),
  /** Those of its first result since it was submitted, unless that is its only one. */
  firstGrades: z.array(QuestionGrade).nullable(),
});
type Graded = z.infer<typeof Graded>;

const StoredStep = z.object({
  regradeId: z.int(),
  attemptId: z.int(),
  rescores: Rescores.nullable(),
  markedIds: IdsColumn,
  /** What it changed before the attempt's first result. */
  lateChanges: z.array(Change),
});
type StoredStep = z.infer<typeof StoredStep>;

/** A graded attempt, with where the regrades in force leave it. */
export interface History {
  attempt: Graded;
  rulings: Ruling[];
  floor: Points;
  /** The rulings after each of those regrades. */
  stages: { regradeId: number; rulings: Ruling[] }[];
}

/** Replays, for some graded attempts, the regrades in force other than `current`. */
export async function replayRegrades(
  parts: Uses<'db'>,
  current: Regrade,
  attemptIds: number[],
  workbench: Workbench,
): Promise<History[]> {
  const attempts = await readGraded(parts, attemptIds);
  const regrades = await realRegradesOf(parts.db, current.examId);
  const stepsOf = await readSteps(parts, regrades, attemptIds);
  const histories: History[] = [];
  for (const attempt of attempts) {
    const own = regrades
      .map((regrade) => stepsOf(regrade, attempt)?.lateChanges ?? [])
      .reduceRight(reverted, attempt.firstGrades ?? attempt.grades);
    const floor = floorOf(attempt.minScore);
    histories.push({ attempt, rulings: ownRulings(own), floor, stages: [] });
  }

  for (const regrade of regrades.filter((each) => each.id !== current.id && isInForce(each))) {
    const unknown = attempts.filter((attempt) => stepsOf(regrade, attempt)?.rescores === null);
    const workedOut = await rescore(parts, regrade, unknown, workbench);
    for (const history of histories) {
      const step = stepsOf(regrade, history.attempt);
      if (!step) continue;
      const rescores = step.rescores ?? workedOut.get(step.attemptId) ?? {};
      const { rulings } = applyStep(history.rulings, { ...step, regrade, rescores });
      history.rulings = rulings;
      history.floor = floorAfter(history.floor, regrade);
      history.stages.push({ regradeId: regrade.id, rulings });
    }
  }
  return histories;
}

function readGraded({ db }: Uses<'db'>, ids: number[]): Promise<Graded[]> {
  return db.all(
    Graded,
    sql`select a.id, a.version_id, a.language, a.revision, a.regrade_ids, a.score,
               a.score_before_regrade, a.fudge,
          (select min_score::float8 from exam_versions where id = a.version_id),
               (select grades from results where attempt_id = a.id and revision = a.revision),
               case when a.revision > 1 then (
                 select grades from results where attempt_id = a.id and cause = 'graded' order by revision desc limit 1
               ) end as first_grades
        from attempts a where a.id = any(${ids}) and a.score is not null order by a.id`,
  );
}

async function readSteps(
  { db }: Uses<'db'>,
  regrades: Regrade[],
  attemptIds: number[],
): Promise<(regrade: Regrade, attempt: Graded) => StoredStep | undefined> {
  const steps = await db.all(
    StoredStep,
    sql`select regrade_id, attempt_id, rescores, marked_ids,
               case when is_late then changes else '[]' end as late_changes
        from unnest(${regrades.map(({ id }) => id)}::bigint[]) regrade, unnest(${attemptIds}::bigint[]) attempt,
          -- The table's statistics know nothing of a regrade under way, and would have all of it read.
          lateral (select * from regrade_items where regrade_id = regrade and attempt_id = attempt offset 0) item`,
  );
  const byIds = new Map(steps.map((step) => [`${step.regradeId} ${step.attemptId}`, step]));
  return (regrade, attempt) => byIds.get(`${regrade.id} ${attempt.id}`);
}
