import { z } from 'zod';
import { DatabaseUnavailable, type Queryable, sql } from '#platform/db/database.ts';
import { messageOf } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { InterpreterBusy } from '#quiz/scripts/scripts.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { basisOf, WAIT_SECONDS } from './analysis.ts';
import { KINDS } from './kinds.ts';

/** An analysis that takes its worker down with it must not do so for ever. */
const MOST_TRIES = 3;

/** Long enough for those who ask again to see how it ended. */
const STANDS_UNTIL = sql`now() + interval '15 seconds'`;

const NOTE_PROGRESS_MS = 250;

const Owed = z.object({
  examId: z.int(),
  kind: z.string(),
  parameters: z.unknown(),
  tries: z.int(),
});

/** Another run has finished it, or an erasure has dropped it. */
class Unwanted extends Error {}

export async function runAnalysis(
  { db }: Uses<'db'>,
  id: number,
  workbench: Workbench,
): Promise<'done' | 'nothing to do'> {
  const owed = await db.first(
    Owed,
    sql`update analyses set tries = tries + 1 where id = ${id} and state = 'running'
        returning exam_id, kind, parameters, tries`,
  );
  if (!owed) return 'nothing to do';

  try {
    if (owed.tries > MOST_TRIES) throw new Error(`It was cut off ${MOST_TRIES} times.`);
    const kind = KINDS.find(({ name }) => name === owed.kind);
    if (!kind) throw new Error(`This worker knows no analysis of the kind ${owed.kind}.`);
    const { examId } = owed;
    const study = { ...workbench, db, examId, advance: advancing(db, id, workbench) };
    const result = await kind.run(study, kind.parameters.parse(owed.parameters));
    // A slow one that results have overtaken stands for a while, or a live exam would never have one.
    await db.run(sql`
      update analyses
      set state = 'done', progress = 1, result = ${JSON.stringify(result)}, finished_at = now(),
          stands_until = case when created_at < now() - make_interval(secs => ${WAIT_SECONDS})
            and basis <> ${basisOf(examId)} then ${STANDS_UNTIL} end
      where id = ${id} and state = 'running'`);
    return 'done';
  } catch (error) {
    if (error instanceof Unwanted) return 'nothing to do';
    if (error instanceof InterpreterBusy)
      await db.run(sql`update analyses set tries = tries - 1 where id = ${id}`);
    else if (!(error instanceof DatabaseUnavailable)) await fail(db, id, error);
    throw error;
  }
}

function advancing(
  db: Queryable,
  id: number,
  { giveWay }: Workbench,
): (share: number) => Promise<void> {
  let notedAt = performance.now();
  return async (share) => {
    await giveWay();
    if (performance.now() - notedAt < NOTE_PROGRESS_MS) return;
    notedAt = performance.now();
    const isWanted = await db.run(sql`
      update analyses set progress = greatest(progress, least(${share}::float8, 1))
      where id = ${id} and state = 'running'`);
    if (!isWanted) throw new Unwanted();
  };
}

async function fail(db: Queryable, id: number, error: unknown): Promise<void> {
  await db.run(sql`
    update analyses
    set state = 'failed', failure = ${messageOf(error).slice(0, 500)}, finished_at = now(),
        stands_until = ${STANDS_UNTIL}
    where id = ${id} and state = 'running'`);
}
