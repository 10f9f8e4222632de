// Compares what clients were told with what was stored and delivered. It runs none of Gradeline's code.
import { createHmac } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import pg from 'pg';

export interface Told {
  id: number;
  answers: Record<string, unknown>;
  score: number;
  /** What the attempt's receiver has accepted, in order. */
  posts: Record<string, string>[];
}

interface Stored {
  id: number;
  finishedAt: Date | null;
  answers: Record<string, unknown>;
  results: { revision: number; cause: string; score: number }[];
}

/** By what it means if one does not hold. */
export type Checks<Student, Facts> = Record<
  string,
  (told: Student, stored: Stored, facts: Facts) => boolean
>;

const CHECKS: Checks<Told, { secret: string }> = {
  'an acknowledged answer is lost': ({ answers }, stored) =>
    isDeepStrictEqual(stored.answers, answers),
  'an attempt has not exactly one first result': (_, { results }) =>
    results.filter(({ cause }) => cause === 'graded').length === 1,
  'a revision changes nothing': (_, { results }) =>
    results.every(({ score }, index) => score !== results[index - 1]?.score),
  'a score is not the expected one': ({ score }, { results }) => results.at(-1)?.score === score,
  'a receiver does not end on the newest revision': ({ posts, score }, { results }) =>
    Number(posts.at(-1)?.revision) === results.at(-1)?.revision &&
    Number(posts.at(-1)?.score) === score,
  'a revision arrived after a newer one': ({ posts }) =>
    posts.every(
      ({ revision }, index) => Number(revision) >= Number(posts[index - 1]?.revision ?? 0),
    ),
  'a result is not signed': ({ posts }, _, { secret }) =>
    posts.every((post) => isSigned(post, secret)),
};

function isSigned({ result_hmac, ...fields }: Record<string, string>, secret: string): boolean {
  const values = Object.keys(fields)
    .sort()
    .map((name) => encodeURIComponent(fields[name] ?? ''));
  return createHmac('sha256', secret).update(values.join('|')).digest('hex') === result_hmac;
}

export interface Exam {
  databaseUrl: string;
  examId: number;
}

/** A line for each kind of broken promise. */
export function findViolations(exam: Exam & { secret: string }, told: Told[]): Promise<string[]> {
  return applyChecks(exam, told, CHECKS);
}

export async function applyChecks<Facts extends Exam, Student extends { id: number }>(
  exam: Facts,
  told: Student[],
  checks: Checks<Student, Facts>,
): Promise<string[]> {
  const stored = await readStored(exam);
  const violations = Object.entries(checks).flatMap(([violation, holds]) => {
    const broken = told.filter((each) => {
      const row = stored.get(each.id);
      return !row || !holds(each, row, exam);
    });
    return broken[0] ? `${violation}: ${broken.length} attempts, such as ${broken[0].id}` : [];
  });
  if (stored.size !== told.length)
    violations.push(`${told.length} launches made ${stored.size} attempts`);
  return violations;
}

async function readStored({ databaseUrl, examId }: Exam): Promise<Map<number, Stored>> {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  const { rows } = await client.query<Stored>(
    `select id::integer, finished_at as "finishedAt",
            (select coalesce(json_object_agg(question_id, value), '{}') from answers where attempt_id = a.id) as answers,
            (select coalesce(json_agg(json_build_object('revision', revision, 'cause', cause, 'score', score) order by revision), '[]')
             from results where attempt_id = a.id) as results
     from attempts a where exam_id = $1`,
    [examId],
  );
  await client.end();
  return new Map(rows.map((row) => [row.id, row]));
}
