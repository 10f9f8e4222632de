import { percentOf } from '#quiz/format/points.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { hasOtherTotal, listQuestionFiles } from '#records/exams/versions.ts';
import { type ExportedAttempt, exportResults } from '#records/results/export.ts';
import { theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { type Cell, CsvQuery, csvReply, pointsCell } from '../http/csv.ts';
import { CSV } from '../http/replies.ts';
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

const TOTAL_COLUMNS: typeof COLUMNS = {
  max_score: (attempt) => pointsCell(attempt.total),
  percentage: ({ score, total }) => pointsCell(score && percentOf(score, total)),
};

export const resultsCsvRoute = route(
  {
    method: 'get',
    path: '/exams/:exam/results.csv',
    rule: holding('view_all_grades', theExam),
    query: AttemptQuery.extend(CsvQuery.shape),
    replies: { 200: CSV },
  },
  async ({ core }, { grant: { exam }, query }) => {
    const questions = await listQuestionFiles(core.db, exam);
    const versionId = exam.publishedVersionId;
    const sections =
      versionId === null ? [] : (await getQuiz(core.db, { versionId, language: null })).sections;
    // Programs may count on the columns of an exam that is out of 100 staying where they are.
    const totals = (await hasOtherTotal(core.db, exam)) ? TOTAL_COLUMNS : {};
    const percentiles = exam.enableRanks
      ? [
          'percentile',
          ...sections.map(({ title }, index) => `percentile in section ${index + 1}: ${title}`),
        ]
      : [];
    const decimalSign = query.separator === 'comma' ? '.' : ',';
    const header = [
      ...Object.keys(COLUMNS),
      ...questions.map(({ file }) => `points: ${file}`),
      ...Object.keys(totals),
      ...sections.map(({ title }, index) => `section ${index + 1}: ${title}`),
      ...percentiles,
    ];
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
          const grade = attempt.grades.get(id);
          return grade?.outcome === 'pending' || grade?.isSpare ? null : pointsCell(grade?.points);
        }),
        ...Object.values(totals).map((cellOf) => cellOf(attempt)),
        ...sections.map((_, index) => pointsCell(attempt.sections[index]?.score)),
        ...percentiles.map((_, index) =>
          [attempt.percentile, ...attempt.sectionPercentiles][index]?.replace('.', decimalSign),
        ),
      ],
    );
  },
);
