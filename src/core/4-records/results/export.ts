import type { Uses } from '#platform/parts.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { type SectionTotals, totalsBySection } from '#quiz/scoring/score.ts';
import {
  type AttemptFilter,
  type AttemptOrder,
  type AttemptRecord,
  readAttemptRecords,
  selectAttemptIds,
} from '../attempts/records.ts';
import type { Exam } from '../exams/exam.ts';
import { getQuiz } from '../exams/quiz-cache.ts';
import { type Ranking, readRanks } from './ranks.ts';
import { newestResults } from './result.ts';

const ROWS_AT_ONCE = 1000;

export interface ExportedAttempt extends AttemptRecord, Ranking {
  /** By question id. */
  grades: Map<number, QuestionGrade>;
  sections: SectionTotals[];
}

/** An exam's attempts with their newest results. It holds their ids, and few rows at a time. */
export async function* exportResults(
  { db }: Uses<'db'>,
  exam: Exam,
  filter: AttemptFilter & { order: AttemptOrder },
): AsyncGenerator<ExportedAttempt> {
  const ids = await selectAttemptIds(db, { ...filter, examIds: [exam.id] });
  for (let start = 0; start < ids.length; start += ROWS_AT_ONCE) {
    const some = ids.slice(start, start + ROWS_AT_ONCE);
    const results = await newestResults(db, some);
    const attempts = await readAttemptRecords(db, some);
    const rankOf = await readRanks(db, attempts);
    for (const attempt of attempts) {
      const grades = results.get(attempt.id)?.grades;
      const quiz = await getQuiz(db, { ...attempt, language: null });
      yield {
        ...attempt,
        ...rankOf(attempt),
        grades: new Map(grades?.map((grade) => [grade.id, grade])),
        sections: grades ? totalsBySection(quiz, grades) : [],
      };
    }
  }
}
