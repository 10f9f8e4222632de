import { z } from 'zod';
import { inOrderOf, lockFor } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { anyOf } from '#platform/db/columns.ts';
import { IdRow, type Queryable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { questionOf } from './answers.ts';
import { type Attempt, loadPaper, wrongState } from './attempt.ts';

/** What is kept of a question beside its answer. No score depends on it. */
export interface Note {
  /** The student wants to come back to it. */
  flagged?: boolean;
  /** The time spent on it so far. A smaller figure than the stored one is a late request. */
  seconds?: number;
}

const StoredNote = z.object({ questionId: z.int(), flagged: z.boolean(), seconds: z.int() });

export async function readNotes(
  db: Queryable,
  attemptId: number,
): Promise<Map<number, Required<Note>>> {
  const rows = await db.all(
    StoredNote,
    sql`select question_id, flagged, coalesce(seconds, 0) as seconds from answers where attempt_id = ${attemptId}`,
  );
  return new Map(rows.map(({ questionId, ...note }) => [questionId, note]));
}

/** By question id. What a note leaves out stays as it is. */
export async function saveNotes(
  parts: Uses<'db'>,
  attempt: Attempt,
  notes: ReadonlyMap<string, Note>,
): Promise<void> {
  if (attempt.state !== 'running') throw wrongState(attempt);
  const paper = await loadPaper(parts, attempt, [...notes.keys()]);
  const longest = Math.ceil((+attempt.now - +(attempt.startedAt ?? attempt.now)) / 1000);
  const rows = [...notes].map(([id, { flagged, seconds = 0 }]) => ({
    id: attempt.id,
    question_id: questionOf(paper, id).question.id,
    flagged,
    seconds: Math.min(seconds, longest),
  }));
  await storeNotes(parts.db, { id: attempt.id, rows });
}

interface Noted {
  /** The attempt's. */
  id: number;
  rows: object[];
}

/** Every page of a hall sends its notes as the time runs out. */
const storeNotes = batched(
  async (db: Queryable, noted: Noted[]) => {
    const ids = noted.map(({ id }) => id);
    // Like a save, it locks the attempt first, so that the two never wait for each other's rows.
    const stored = await db.all(
      IdRow,
      sql`with locked as (select id from attempts where id = ${anyOf(ids)} ${lockFor(ids)}), given as (
            select * from locked join jsonb_to_recordset(${JSON.stringify(noted.flatMap(({ rows }) => rows))})
              as given (id bigint, question_id bigint, flagged boolean, seconds integer) using (id)
          ), saved as (
            insert into answers (attempt_id, question_id, made_at, flagged, seconds)
            select id, question_id, '-infinity', coalesce(flagged, false), seconds from given
            on conflict (attempt_id, question_id) do update
            set flagged = coalesce(
                  (select flagged from given where id = excluded.attempt_id and question_id = excluded.question_id),
                  answers.flagged),
                seconds = greatest(answers.seconds, excluded.seconds)
          )
          select id from locked`,
    );
    return inOrderOf(ids, stored);
  },
  { keyOf: ({ id }) => id },
);
