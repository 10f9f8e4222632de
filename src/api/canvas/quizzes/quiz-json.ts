import { countQuestions } from '#quiz/quizzes/quiz.ts';
import { accommodate, findCandidateOf } from '#records/candidates/candidate.ts';
import { findHead, isShuffling } from '#operations/publishing/manuscript.ts';
import { hasBegun } from '#operations/publishing/settings.ts';
import { areScoresOut } from '#operations/reviews/release.ts';
import type { Granted } from '../../access/rules.ts';
import type { Api } from '../../http/call.ts';
import { figureLinker } from '../../student/figures.ts';
import { time } from '../json.ts';
import { htmlOf } from './html.ts';
import type { AtQuiz } from './locators.ts';

export async function quizJson(
  { core, links }: Api,
  { actor, course, exam }: Granted<AtQuiz>,
): Promise<object> {
  const head = await findHead(core.db, exam);
  const { unlockAt, lockAt, now } = accommodate(
    exam,
    await findCandidateOf(core.db, exam.id, actor.userId),
  );
  const isLocked = (unlockAt !== null && now < unlockAt) || (lockAt !== null && now >= lockAt);
  const isAuthor = actor.can('manage_assignments', course);
  const showsStatement = head && (isAuthor || !isLocked);

  return {
    id: exam.id,
    course_id: course.id,
    title: exam.title,
    description: showsStatement
      ? htmlOf(figureLinker(links, head, head.quiz)(head.quiz.statement))
      : null,
    html_url: links.exam(exam.id),
    quiz_type: 'assignment',
    published: exam.published && head !== undefined,
    version_number: exam.publishedVersion,
    question_count: head ? countQuestions(head.quiz) : 0,
    points_possible: exam.publishedVersionId === null ? 0 : exam.total / 100,
    time_limit: exam.timeLimit,
    allowed_attempts: exam.allowedAttempts,
    scoring_policy: exam.scoringPolicy,
    unlock_at: time(exam.unlockAt),
    lock_at: time(isAuthor ? exam.lockAt : (lockAt ?? exam.lockAt)),
    due_at: time(exam.dueAt),
    locked_for_user: isLocked && !isAuthor,
    hide_results: exam.ownReview === 'never' || !(await areScoresOut(core, exam)) ? 'always' : null,
    show_correct_answers: exam.ownReview !== 'never',
    show_correct_answers_at: time(exam.showAnswersAt),
    hide_correct_answers_at: time(exam.hideAnswersAt),
    show_correct_answers_last_attempt: false,
    one_time_results: false,
    shuffle_answers: head !== undefined && (await isShuffling(core.db, exam, head)),
    one_question_at_a_time: false,
    cant_go_back: false,
    has_access_code: exam.accessCode !== null,
    ...(isAuthor && {
      access_code: exam.accessCode,
      ip_filter: exam.ipFilter,
      unpublishable: !(await hasBegun(core.db, exam.id)),
    }),
  };
}
