import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Actor } from '#tenancy/audit/audit.ts';
import { basisOf } from '../analyses/analysis.ts';
import {
  findReportWhere,
  isOfKind,
  type Report,
  reportFrom,
  type ReportKind,
  WRITE_REPORT,
} from './report.ts';
import { peopleDigest } from './people.ts';

/** The one that is being written or is still true, or else one that has yet to be asked for. */
export async function currentReport(db: Queryable, kind: ReportKind): Promise<Report> {
  const basis = await readBasis(db, kind);
  const isCurrent = sql`(state = 'running' or (state = 'completed' and basis = ${basis}))`;
  const report =
    (await findReportWhere(db, sql`${isOfKind(kind)} and ${isCurrent}`)) ??
    (await reportFrom(
      db,
      sql`insert into reports (exam_id, type, all_attempts, with_sis_ids)
          values (${kind.examId}, ${kind.type}, ${kind.allAttempts}, ${kind.withSisIds})
          on conflict (exam_id, type, all_attempts, with_sis_ids) where state in ('unasked', 'running')
          do update set expires_at = excluded.expires_at
          returning *`,
    ));
  return report ?? currentReport(db, kind);
}

/** Has a worker write the report, unless there is one that is still true. */
export async function askForReport(
  { db, queues }: Uses<'db' | 'queues'>,
  actor: Actor,
  kind: ReportKind,
): Promise<Report> {
  const current = await currentReport(db, kind);
  if (current.state === 'completed') return current;
  const asked = await reportFrom(
    db,
    sql`update reports
        set state = 'running', asker_id = ${actor.userId}, basis = ${await readBasis(db, kind)},
            created_at = now(), updated_at = now()
        where id = ${current.id} and state = 'unasked'
        returning *`,
  );
  if (!asked) throw conflict('report_running', `Report ${current.id} is already being written.`);
  queues.wake(WRITE_REPORT, asked.id);
  return asked;
}

/** The last that was asked for, however it has ended. */
export async function latestReport(
  db: Queryable,
  kind: ReportKind,
): Promise<(Report & { isOutdated: boolean }) | undefined> {
  const report = await findReportWhere(db, sql`${isOfKind(kind)} and state <> 'unasked'`);
  return report && { ...report, isOutdated: report.basis !== (await readBasis(db, kind)) };
}

async function readBasis(db: Queryable, { examId, type }: ReportKind): Promise<string> {
  const people = type === 'student_analysis' ? peopleDigest(examId) : sql`null`;
  const { basis } = await db.one(
    z.object({ basis: z.string() }),
    sql`select concat_ws(' ', published_version_id, scoring_policy, ${basisOf(examId)}, ${people}) as basis
        from exams where id = ${examId}`,
  );
  return basis;
}
