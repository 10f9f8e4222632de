import { createHash } from 'node:crypto';
import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Exam } from '#records/exams/exam.ts';
import { type Analysis, WAIT_SECONDS } from './analysis.ts';
import { askFor } from './ask.ts';
import { begunAttempts, type Trace, TRACE, TraceRequest } from './trace.ts';

const Asked = z.object({ parameters: TraceRequest, isAwaited: z.boolean() });

/** Stands for a text in an address, where the text itself would reach logs. */
export function keyOfLeak(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

/** Undefined once its traces have been dropped. */
export async function findLeak(
  db: Queryable,
  exam: Exam,
  key: string,
): Promise<string | undefined> {
  return (await lastAsked(db, exam, key))?.parameters.text;
}

export async function askForTrace(
  parts: Uses<'db' | 'queues'>,
  exam: Exam,
  text: string,
): Promise<Analysis<Trace>> {
  const key = keyOfLeak(text);
  const last = await lastAsked(parts.db, exam, key);
  // Whoever waits for a slow trace must get it, although more attempts have begun meanwhile.
  if (last?.isAwaited) return askFor(parts, exam, TRACE, last.parameters);
  const { begun } = await parts.db.unprepared.one(
    TraceRequest.pick({ begun: true }),
    sql`select concat_ws(' ', count(*), sum(id)) as begun from ${begunAttempts(exam.id)}`,
  );
  return askFor(parts, exam, TRACE, { key, text, begun });
}

function lastAsked(
  db: Queryable,
  exam: Exam,
  key: string,
): Promise<z.infer<typeof Asked> | undefined> {
  return db.first(
    Asked,
    sql`select parameters,
               coalesce(finished_at, now()) > created_at + make_interval(secs => ${WAIT_SECONDS})
                 and coalesce(finished_at, now()) > now() - interval '15 seconds' as is_awaited
        from analyses
        where exam_id = ${exam.id}
          and case when kind = ${TRACE.name} then parameters ->> 'key' end = ${key}
        order by id desc limit 1`,
  );
}
