import { isDeepStrictEqual } from 'node:util';
import type { Transaction } from '#platform/db/database.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { formatPoints, type Points } from '#quiz/format/points.ts';
import { quote } from '#quiz/format/problem.ts';
import { findQuestion, type Quiz, riskOf } from '#quiz/quizzes/quiz.ts';
import { type QuestionGrade, withPoints } from '#quiz/scoring/grade.ts';
import { itemsOnOffer, type Rubric, type Rubrics, withTicks } from '#quiz/scoring/rubric.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Attempt, getAttempt, lockAttempt } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { recordResults, type WithOutlets } from '#records/results/record.ts';
import { getResult } from '#records/results/result.ts';
import { floorInForce } from '../regrades/in-force.ts';
import { holdRubrics } from './rubrics.ts';

/** What is left out stays as it is. */
export interface Mark {
  points?: Points;
  /** The ids of the rubric's items, in place of points. With null, `points` ends the ticks even if it is their sum. */
  ticks?: number[] | null;
  /** The empty string removes the comment. */
  comment?: string;
}

export interface Marks {
  /** By question id. */
  questions: ReadonlyMap<string, Mark>;
  /** Replaces the earlier fudge points. */
  fudge?: Points;
  /** Sees the grades before and after, while the attempt is locked, and may refuse. */
  check?: (tx: Transaction, before: QuestionGrade[], after: QuestionGrade[]) => Promise<void>;
}

/** Applies a teacher's marks as a new revision, unless they change nothing. */
export async function markAttempt(
  parts: Uses<'db' | 'queues'> & WithOutlets,
  actor: Actor,
  attemptId: number,
  marks: Marks,
): Promise<Attempt> {
  const found = await getAttempt(parts.db, attemptId);
  const quiz = await getQuiz(parts.db, found);
  return parts.db.transaction(async (tx) => {
    const rubrics = await holdRubrics(tx, found.examId);
    const attempt = await lockAttempt(tx, attemptId);
    if (attempt.score === null)
      throw invalid('attempt_not_graded', 'The attempt is not complete, so it cannot be marked.');
    const before = await getResult(tx, attempt);
    const grades = withMarks({ quiz, rubrics }, before.grades, marks);
    await marks.check?.(tx, before.grades, grades);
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

function withMarks(
  { quiz, rubrics }: { quiz: Quiz; rubrics: Rubrics },
  grades: QuestionGrade[],
  { questions }: Marks,
): QuestionGrade[] {
  for (const id of questions.keys())
    if (!grades.some((each) => String(each.id) === id))
      throw invalid('unknown_question', `The attempt has no question ${quote(id)}.`);
  return grades.map(({ comment: earlier, ...grade }) => {
    const { comment = earlier, ...mark } = questions.get(String(grade.id)) ?? {};
    const marked = withMark(grade, mark, rubrics.get(grade.id));
    if (marked !== grade) checkPoints(quiz, grade, marked.points);
    return { ...marked, ...(comment && { comment }) };
  });
}

function withMark(grade: QuestionGrade, { points, ticks }: Mark, rubric?: Rubric): QuestionGrade {
  if (ticks) {
    if (points !== undefined) throw invalid('bad_field', 'Give "ticks" or "points", but not both.');
    if (!rubric) throw invalid('no_rubric', `Question ${grade.id} has no rubric.`);
    const offered = itemsOnOffer(rubric, grade.ticks).map(({ id }) => id);
    const unknown = ticks.find((id) => !offered.includes(id));
    if (unknown !== undefined)
      throw invalid('unknown_item', `The rubric has no item ${unknown}, or no longer has it.`);
    return withTicks(grade, rubric, [...new Set(ticks)]);
  }
  // A client that knows of no ticks may send back the points that it has read.
  const keepsTicks = ticks === undefined && grade.ticks && points === grade.points;
  return points === undefined || keepsTicks ? grade : withPoints(grade, points);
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
