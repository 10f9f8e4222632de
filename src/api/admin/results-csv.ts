import { listQuestionFiles } from '#records/exams/versions.ts';
import { type ExportedAttempt, exportResults } from '#records/results/export.ts';
import { theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { type Cell, CsvQuery, csvReply, pointsCell } from '../http/csv.ts';
import { route } from '../http/route.ts';
import { AttemptQuery, filterOf } from './attempt-query.ts';

const COLUMNS: Record<string, (attempt: ExportedAttempt) => Cell> = {
  attempt_id: (attempt) => attempt.id,
  institute_attempt_id: (attempt) => attempt.instituteAttemptId,
  user_id: (attempt) => attempt.userId,
  email: (attempt) => attempt.email,
  name: (attempt) => attempt.name,
  attempt: (attempt) => attempt.number,
  version: (attempt) => attempt.version,
  state: (attempt) => attempt.state,
  started_at_utc: (attempt) => attempt.startedAt,
  finished_at_utc: (attempt) => attempt.finishedAt,
  score: (attempt) => pointsCell(attempt.score),
  fudge_points: (attempt) => pointsCell(attempt.fudge),
  kept_score: (attempt) => pointsCell(attempt.keptScore),
  rank: (attempt) => attempt.rank,
  correct: (attempt) => attempt.correctCount,
  incorrect: (attempt) => attempt.incorrectCount,
  unanswered: (attempt) => attempt.unansweredCount,
  revision: (attempt) => attempt.revision,
};

export const resultsCsvRoute = route(
  {
    method: 'get',
    path: '/exams/:exam/results.csv',
    rule: holding('view_all_grades', theExam),
    query: AttemptQuery.extend(CsvQuery.shape),
  },
  async ({ core }, { grant: { exam }, query }) => {
    const questions = await listQuestionFiles(core.db, exam);
    const header = [...Object.keys(COLUMNS), ...questions.map(({ file }) => `points: ${file}`)];
    const rows = exportResults(
      core,
      exam,
      filterOf({ kind: 'institute', instituteId: exam.instituteId }, query),
    );

    return csvReply(
      { name: `exam-${exam.id}-results`, header, separator: query.separator },
      rows,
      (attempt) => [
        ...Object.values(COLUMNS).map((cellOf) => cellOf(attempt)),
        ...questions.map(({ id }) => {
          const grade = attempt.grades.find((each) => each.id === id);
          return grade?.outcome === 'pending' ? null : pointsCell(grade?.points);
        }),
      ],
    );
  },
);
