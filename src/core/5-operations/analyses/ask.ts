import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { IdRow, type Queryable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Exam } from '#records/exams/exam.ts';
import {
  type Analysis,
  type AnalysisKind,
  basisOf,
  RUN_ANALYSIS,
  WAIT_SECONDS,
} from './analysis.ts';

const POLL_MS = 50;

const Row = z.object({
  state: z.enum(['running', 'done', 'failed']),
  progress: z.number(),
  tries: z.int(),
  result: z.unknown(),
  failure: z.string().nullable(),
  createdAt: z.date(),
  isSlow: z.boolean(),
});

type Subject = Pick<Exam, 'id' | 'publishedVersionId'>;

const IS_SLOW = sql`created_at < now() - make_interval(secs => ${WAIT_SECONDS})`;

/**
 * The result of an analysis, if one is current or a worker gives it within a few seconds.
 * Otherwise the work goes on, and the same call says how far it is.
 */
export async function askFor<Parameters, Result>(
  parts: Uses<'db' | 'queues'>,
  exam: Subject,
  kind: AnalysisKind<Parameters, Result>,
  parameters: Parameters,
): Promise<Analysis<Result>> {
  const id = await findOrOwe(parts, exam, kind.name, JSON.stringify(parameters));
  for (;;) {
    const row = await parts.db.first(
      Row,
      sql`select state, progress, tries, result, failure, created_at, ${IS_SLOW} as is_slow
          from analyses where id = ${id}`,
    );
    // An erasure has dropped it.
    if (!row) return askFor(parts, exam, kind, parameters);
    if (row.state === 'failed') return { state: 'failed', failure: row.failure ?? '' };
    if (row.state === 'done')
      return { state: 'done', result: kind.result.parse(row.result), asOf: row.createdAt };
    if (row.isSlow) return { state: row.tries > 0 ? 'running' : 'queued', progress: row.progress };
    await sleep(POLL_MS);
  }
}

/** The newest result for the published version, though attempts may have been graded since. */
export async function lastResultOf<Parameters, Result>(
  db: Queryable,
  exam: Subject,
  kind: AnalysisKind<Parameters, Result>,
  parameters: Parameters,
): Promise<Result | undefined> {
  const row = await db.first(
    z.object({ result: kind.result }),
    sql`select result from analyses
        where exam_id = ${exam.id} and digest = ${digestOf(exam, kind.name, JSON.stringify(parameters))}
          and state = 'done'
        order by id desc limit 1`,
  );
  return row?.result;
}

function digestOf({ publishedVersionId }: Subject, kind: string, parameters: string): string {
  return hash('sha256', `${kind} ${publishedVersionId} ${parameters}`);
}

async function findOrOwe(
  { db, queues }: Uses<'db' | 'queues'>,
  exam: Subject,
  kind: string,
  parameters: string,
): Promise<number> {
  const digest = digestOf(exam, kind, parameters);
  const same = sql`select id from analyses where exam_id = ${exam.id} and digest = ${digest}`;

  // Whoever asks again must come to an end, even while results keep arriving.
  const awaited = await db.first(
    IdRow,
    sql`${same} and (stands_until > now() or (state = 'running' and ${IS_SLOW}))
        order by finished_at desc nulls last, id limit 1`,
  );
  if (awaited) return awaited.id;

  const { basis } = await db.one(
    z.object({ basis: z.string() }),
    sql`select ${basisOf(exam.id)} as basis`,
  );
  const current = await db.first(
    IdRow,
    sql`${same} and basis = ${basis} and state <> 'failed' order by id limit 1`,
  );
  if (current) return current.id;

  const id = await db.id(sql`
    insert into analyses (exam_id, kind, parameters, digest, basis)
    values (${exam.id}, ${kind}, ${parameters}, ${digest}, ${basis})
    on conflict (exam_id, digest, basis) where state = 'running' do update set kind = excluded.kind
    returning id`);
  queues.wake(RUN_ANALYSIS, id);
  return id;
}
