import { found } from '#platform/errors.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import { type Exam, getExam, placeOfExam } from '#records/exams/exam.ts';
import { verifierOf } from '#operations/reports/file.ts';
import {
  findReport,
  type Report,
  type ReportKind,
  ReportType,
} from '#operations/reports/report.ts';
import { type Granted, type Locator, onlyIf } from '../../access/rules.ts';
import type { Rule } from '../../http/route.ts';
import { theQuiz } from './locators.ts';

export const READER = 'the permission read_reports, and view_all_grades for a student analysis';

interface AtReport {
  exam: Exam;
  report: Report;
}

/** The report that this user gets. Only a student analysis comes in several kinds. */
export function kindFor(
  { actor, place, exam }: Granted<{ exam: Exam }>,
  type: ReportType,
  allAttempts: boolean,
): ReportKind {
  const isOfStudents = type === 'student_analysis';
  return {
    examId: exam.id,
    type,
    allAttempts: isOfStudents && allAttempts,
    withSisIds: isOfStudents && actor.can('read_sis', place),
  };
}

export function mayHave({ actor, place }: Granted<object>, kind: ReportKind): boolean {
  return (
    actor.can('read_reports', place) &&
    (kind.type !== 'student_analysis' || actor.can('view_all_grades', place)) &&
    (!kind.withSisIds || actor.can('read_sis', place))
  );
}

/** One of each type that the user may have. */
export function kindsFor(grant: Granted<{ exam: Exam }>, allAttempts: boolean): ReportKind[] {
  return ReportType.options
    .map((type) => kindFor(grant, type, allAttempts))
    .filter((kind) => mayHave(grant, kind));
}

const theReport: Locator<AtReport> = async (call) => {
  const { db } = call.core;
  const report = found('report', await findReport(db, call.id('report')));
  const exam = await getExam(db, report.examId);
  return { report, exam, place: await placeOfExam(db, exam.id, exam.courseId) };
};

const theReportOfQuiz: Locator<AtReport> = async (call, actor) => {
  const quiz = await theQuiz(call, actor);
  const report = await findReport(call.core.db, call.id('report'));
  return { ...quiz, report: found('report', report?.examId === quiz.exam.id ? report : undefined) };
};

const mayRead = (grant: Granted<AtReport>): boolean => mayHave(grant, grant.report);

export const readsReport = onlyIf(READER, theReport, mayRead);
export const readsReportOfQuiz = onlyIf(READER, theReportOfQuiz, mayRead);

export const fetchesReport: Rule<{ report: Report }> = {
  name: `the file's verifier, or ${READER}`,
  async check(call) {
    const { verifier } = call.query();
    const report = await findReport(call.core.db, call.id('report'));
    const isVerified =
      report &&
      typeof verifier === 'string' &&
      isSameSecret(verifier, verifierOf(call.core.keyring, report));
    return isVerified ? { report } : readsReport.check(call);
  },
};
