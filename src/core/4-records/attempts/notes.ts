import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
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
  const paper = await loadPaper(parts, attempt);
  const rows = [...notes].map(([id, note]) => ({ ...note, id: questionOf(paper, id).question.id }));
  const longest = Math.ceil((+attempt.now - +(attempt.startedAt ?? attempt.now)) / 1000);
  // Like a save, it locks the attempt first, so that the two never wait for each other's rows.
  await parts.db.run(sql`
    with given as (
      select given.* from attempts,
             jsonb_to_recordset(${JSON.stringify(rows)}) as given (id bigint, flagged boolean, seconds integer)
      where attempts.id = ${attempt.id} for no key update of attempts
    )
    insert into answers (attempt_id, question_id, made_at, flagged, seconds)
    select ${attempt.id}, id, '-infinity', coalesce(flagged, false), least(coalesce(seconds, 0), ${longest}) from given
    on conflict (attempt_id, question_id) do update
    set flagged = coalesce((select flagged from given where id = excluded.question_id), answers.flagged),
        seconds = greatest(answers.seconds, excluded.seconds)`);
}
