import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import type { AnalysisKind } from './analysis.ts';

const Group = z.object({ blank: z.string(), answer: z.string(), count: z.int() });

/** What was typed into a question's blanks, the most frequent first. */
export const ANSWER_GROUPS: AnalysisKind<{ questionId: number }, z.infer<typeof Group>[]> = {
  name: 'answer-groups',
  parameters: z.object({ questionId: z.int() }),
  result: z.array(Group),
  run: ({ db, examId }, { questionId }) =>
    db.all(
      Group,
      sql`select typed.key as blank, typed.value as answer, count(*)
          from attempts a join answers on attempt_id = a.id, jsonb_each_text(answers.value) typed
          where exam_id = ${examId} and question_id = ${questionId} and score is not null
            and origin <> 'preview'
          group by 1, 2 order by 3 desc`,
    ),
};
