import { isDeepStrictEqual } from 'node:util';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { formatPoints, type Points } from '#quiz/format/points.ts';
import { quote } from '#quiz/format/problem.ts';
import { findQuestion, type Quiz, riskOf } from '#quiz/quizzes/quiz.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Attempt, getAttempt, lockAttempt } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { recordResults, type WithOutlets } from '#records/results/record.ts';
import { getResult } from '#records/results/result.ts';
import { floorInForce } from '../regrades/in-force.ts';

/** What is left out stays as it is. */
export interface Mark {
  points?: Points;
  /** The empty string removes the comment. */
  comment?: string;
}

export interface Marks {
  /** By question id. */
  questions: ReadonlyMap<string, Mark>;
  /** Replaces the earlier fudge points. */
  fudge?: Points;
}

/** Applies a teacher's marks as a new revision, unless they change nothing. */
export async function markAttempt(
  parts: Uses<'db' | 'queues'> & WithOutlets,
  actor: Actor,
  attemptId: number,
  marks: Marks,
): Promise<Attempt> {
  const quiz = await getQuiz(parts.db, await getAttempt(parts.db, attemptId));
  return parts.db.transaction(async (tx) => {
    const attempt = await lockAttempt(tx, attemptId);
    if (attempt.score === null)
      throw invalid('attempt_not_graded', 'The attempt is not complete, so it cannot be marked.');
    const before = await getResult(tx, attempt);
    const grades = withMarks(quiz, before.grades, marks);
    const fudge = marks.fudge ?? before.fudge;
    if (isDeepStrictEqual([grades, fudge ?? 0], [before.grades, before.fudge ?? 0])) return attempt;

    const floor = await floorInForce(tx, attempt, quiz);
    await recordResults(parts, tx, [{ attempt, grades, fudge, floor }], {
      cause: 'marked',
      authorId: actor.userId,
    });
    const marked = await getAttempt(tx, attemptId);
    await audit(tx, actor, 'attempt.marked', attempt, {
      revision: marked.revision,
      questionIds: [...marks.questions.keys()].map(Number),
      scoreBefore: formatPoints(before.score),
      scoreAfter: formatPoints(marked.score ?? 0),
    });
    return marked;
  });
}

function withMarks(quiz: Quiz, grades: QuestionGrade[], { questions }: Marks): QuestionGrade[] {
  for (const [id, { points }] of questions) {
    const grade = grades.find((each) => String(each.id) === id);
    if (!grade) throw invalid('unknown_question', `The attempt has no question ${quote(id)}.`);
    if (points !== undefined) checkPoints(quiz, grade, points);
  }
  return grades.map(({ comment: earlier, ...grade }) => {
    const { points, comment = earlier } = questions.get(String(grade.id)) ?? {};
    return {
      ...(points === undefined ? grade : withPoints(grade, points)),
      ...(comment && { comment }),
    };
  });
}

function checkPoints(
  quiz: Quiz,
  { id, isSpare, points: now }: QuestionGrade,
  points: Points,
): void {
  if (isSpare && points !== 0) {
    const message = `Question ${id} is not among the answers that count in its section. Adjust the total instead.`;
    throw invalid('question_not_counted', message);
  }
  const question = findQuestion(quiz, id);
  // A regrade may have brought in a penalty that the attempt's own version lacks.
  const least = Math.min(now, question ? 0 - riskOf(question).points : 0);
  if (points < least)
    throw invalid('bad_field', `The "score" of question ${id} must be at least ${least / 100}.`);
}

/** Marking a blank question 0 does not make it an answered one. */
function withPoints(grade: QuestionGrade, points: Points): QuestionGrade {
  const wrong = grade.isBlank ? 'unanswered' : 'incorrect';
  return { ...grade, points, outcome: points > 0 ? 'correct' : wrong, isMarked: true };
}
