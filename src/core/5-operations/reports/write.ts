import { type Database, DatabaseUnavailable, type Sql, sql } from '#platform/db/database.ts';
import { messageOf } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import { BYTE_ORDER_MARK, csvLine } from './csv-line.ts';
import { itemAnalysis } from './item-analysis.ts';
import { isOfKind, type Part, type Report, reportFrom, type ReportType } from './report.ts';
import { studentAnalysis } from './student-analysis.ts';

/** A report that takes its worker down with it must not do so for ever. */
const MOST_TRIES = 3;

const PARTS_OF: Record<
  ReportType,
  (db: Database, exam: Exam, report: Report) => AsyncIterable<Part>
> = {
  student_analysis: studentAnalysis,
  item_analysis: itemAnalysis,
};

/** A second run starts afresh, and the first stops when it next has lines to store. */
export async function writeReport(
  { db }: Uses<'db'>,
  id: number,
  { giveWay }: Pick<Workbench, 'giveWay'>,
): Promise<'done' | 'nothing to do'> {
  const report = await reportFrom(
    db,
    sql`update reports set tries = tries + 1, progress = 0, updated_at = now()
        where id = ${id} and state = 'running' returning *`,
  );
  if (!report) return 'nothing to do';

  try {
    if (report.tries > MOST_TRIES) throw new Error(`It was cut off ${MOST_TRIES} times.`);
    let place = 0;
    for await (const part of PARTS_OF[report.type](db, await getExam(db, report.examId), report)) {
      if (!(await store(db, report, part, place))) return 'nothing to do';
      place += part.lines.length;
      await giveWay();
    }
    await complete(db, report);
    return 'done';
  } catch (error) {
    if (!(error instanceof DatabaseUnavailable)) {
      await db.run(sql`
        update reports set state = 'failed', failure = ${messageOf(error).slice(0, 500)}, updated_at = now()
        where ${isThisRun(report)}`);
    }
    throw error;
  }
}

function isThisRun({ id, tries }: Report): Sql {
  return sql`id = ${id} and tries = ${tries} and state = 'running'`;
}

/** False if the report has been dropped, or another run has taken it over. */
function store(db: Database, report: Report, part: Part, first: number): Promise<boolean> {
  const attemptIds = part.lines.map(({ attemptId }) => attemptId ?? null);
  const texts = part.lines.map(
    ({ cells }, index) => (first + index === 0 ? BYTE_ORDER_MARK : '') + csvLine(cells),
  );
  return db.transaction(async (tx) => {
    const isWanted = await tx.run(sql`
      update reports set progress = ${part.progress}, updated_at = now() where ${isThisRun(report)}`);
    if (!isWanted) return false;
    if (first === 0) await tx.run(sql`delete from report_lines where report_id = ${report.id}`);
    // An erasure either comes first, and its student is left out, or waits and takes the line along.
    const remaining = await tx.ids(sql`
      select id from attempts where id = any(${attemptIds}) order by id for key share`);
    await tx.run(sql`
      insert into report_lines (report_id, place, attempt_id, text)
      select ${report.id}, ${first} + place, attempt_id, text
      from unnest(${attemptIds}::bigint[], ${texts}::text[]) with ordinality as line (attempt_id, text, place)
      where attempt_id is null or attempt_id = any(${remaining})`);
    return true;
  });
}

async function complete(db: Database, report: Report): Promise<void> {
  await db.run(sql`
    update reports
    set state = 'completed', progress = 1, updated_at = now(), expires_at = default
    where ${isThisRun(report)}`);
  // Whoever asked for an earlier one may be about to fetch it.
  await db.run(sql`
    update reports set expires_at = least(expires_at, now() + interval '10 minutes')
    where ${isOfKind(report)} and id < ${report.id}`);
  await db.run(sql`
    delete from reports where ${isOfKind(report)} and expires_at < now() and state <> 'running'`);
}
