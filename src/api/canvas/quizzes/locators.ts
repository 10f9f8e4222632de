import { found } from '#platform/errors.ts';
import { type Course, getCourse } from '#tenancy/accounts/courses.ts';
import { type Candidate, findCandidate, findCandidateOf } from '#records/candidates/candidate.ts';
import { type Exam, findExam, getExam } from '#records/exams/exam.ts';
import { isOffered } from '#records/exams/gates.ts';
import { theCourse } from '../../access/locators.ts';
import { type Granted, type Locator, onlyIf } from '../../access/rules.ts';
import { IN_COURSE, isInCourse } from '../courses.ts';

export const QUIZ_PATH = '/courses/:course/quizzes/:exam';

export interface AtQuiz {
  course: Course;
  exam: Exam;
}

export interface AtSubmission extends AtQuiz {
  candidate: Candidate;
}

/** An exam that is not published exists only for its authors, and a deleted one for nobody. */
export const theQuiz: Locator<AtQuiz> = async (call, actor) => {
  const { course } = await theCourse(call, actor);
  const place = { ...course, examId: call.id('exam') };
  const exam = await findExam(call.core.db, place.examId);
  const isVisible =
    exam?.courseId === course.id &&
    !exam.deleted &&
    (isOffered(exam) || actor.can('manage_assignments', place));
  return { course, place, exam: found('quiz', isVisible ? exam : undefined) };
};

export const theSubmissionOfQuiz: Locator<AtSubmission> = async (call, actor) => {
  const quiz = await theQuiz(call, actor);
  const candidate =
    call.param('submission') === 'self'
      ? await findCandidateOf(call.core.db, quiz.exam.id, actor.userId)
      : await findCandidate(call.core.db, call.id('submission'));
  return {
    ...quiz,
    candidate: found('quiz submission', candidate?.examId === quiz.exam.id ? candidate : undefined),
  };
};

export const theSubmission: Locator<AtSubmission> = async (call) => {
  const { db } = call.core;
  const candidate = found('quiz submission', await findCandidate(db, call.id('submission')));
  const exam = await getExam(db, candidate.examId);
  const course = await getCourse(db, exam.courseId);
  return { candidate, exam, course, place: { ...course, examId: exam.id } };
};

export function isGrader({ actor, place }: Granted<object>): boolean {
  return actor.can('view_all_grades', place) || actor.can('manage_grades', place);
}

export const OWNER = 'the right to this quiz submission';

/** A student who has left the course can no longer work on it. */
export function isOwner({ actor, candidate, place }: Granted<AtSubmission>): boolean {
  const mayTake = candidate.isPreview
    ? actor.can('manage_assignments', place)
    : actor.isStudentIn(place);
  return candidate.userId === actor.userId && mayTake;
}

export function mayRead(grant: Granted<AtSubmission>): boolean {
  return isOwner(grant) || isGrader(grant);
}

export const inQuiz = onlyIf(IN_COURSE, theQuiz, (grant) => {
  return isInCourse(grant) || isGrader(grant) || grant.actor.can('manage_assignments', grant.place);
});
