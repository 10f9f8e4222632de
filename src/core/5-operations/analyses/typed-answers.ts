// Reads what was typed for one question, with the key that is in force for each attempt.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { anyOf } from '#platform/db/columns.ts';
import { sql } from '#platform/db/database.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Response } from '#quiz/questions/grouping.ts';
import { Variables } from '#quiz/scripts/variables.ts';
import { isNamed, policyFor, weighsKey } from '../regrades/policy.ts';
import { isInForce, realRegradesOf, type Regrade } from '../regrades/regrade.ts';
import type { Study } from './analysis.ts';

const CHUNK_SIZE = 500;

const Row = z.object({
  versionId: z.int(),
  language: z.string().nullable(),
  answer: z.custom<Answer>(),
  variables: Variables,
  /** By the id of each regrade that has reached it: a list of its key, which is empty without one. */
  keys: z.record(z.string(), z.array(z.custom<Answer | null>())),
});

export interface TypedAnswer extends Response {
  versionId: number;
  /** That of the last regrade to weigh the question's key, or else the attempt's own. */
  keyVersionId: number;
  language: string | null;
}

/** Those of all graded attempts, a chunk at a time. */
export async function* readTypedAnswers(
  { db, examId, advance }: Study,
  questionId: number,
): AsyncIterable<TypedAnswer[]> {
  const regrades = (await realRegradesOf(db, examId)).filter(isInForce);
  const ids = await db.ids(sql`
    select id from attempts where exam_id = ${examId} and score is not null and origin <> 'preview'
    order by id`);
  for (let from = 0; from < ids.length; from += CHUNK_SIZE) {
    await advance(from / ids.length);
    const rows = await db.all(
      Row,
      sql`select a.version_id, a.language, typed.value as answer,
            (select jsonb_path_query_first(questions, ${`$[*] ? (@.id == ${questionId}).variables`})
             from variants where attempt_id = a.id) as variables,
            (select coalesce(json_object_agg(regrade_id, jsonb_path_query_array(keys, ${`$."${questionId}"`})), '{}')
             from regrade_items
             where regrade_id = ${anyOf(regrades.map(({ id }) => id))} and attempt_id = a.id) as keys
          from attempts a, lateral (
            select value from answers where attempt_id = a.id and question_id = ${questionId} offset 0
          ) typed
          where a.id = ${anyOf(ids.slice(from, from + CHUNK_SIZE))} and typed.value is not null
          order by a.id`,
    );
    yield rows.map((row) => withKeysInForce(row, regrades, questionId));
  }
}

function withKeysInForce(
  { keys: stored, ...row }: z.infer<typeof Row>,
  regrades: Regrade[],
  questionId: number,
): TypedAnswer {
  let keys: TypedAnswer['keys'] = [null];
  let keyVersionId = row.versionId;
  for (const regrade of regrades) {
    if (!stored[regrade.id] || !weighsKey(regrade, questionId)) continue;
    const policy = policyFor(regrade, questionId);
    if (policy !== 'no_regrade') keyVersionId = regrade.versionId;
    const [key] = stored[regrade.id] ?? [];
    if (key === undefined || policy === 'no_regrade') continue;
    // A regrade stores an earlier one's key again, and decides nothing by that.
    if (!isNamed(regrade, questionId) && isDeepStrictEqual(key, keys.at(-1))) continue;
    keys = policy === 'current_and_previous_correct' ? [...keys, key] : [key];
  }
  return Object.assign(row, { keys, keyVersionId });
}
