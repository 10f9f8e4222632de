import { z } from 'zod';
import { inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { anyOf, BytesColumn } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { DIALECT_NAMES } from '#platform/signing/percent-encoding.ts';
import { type Fields, sign } from '#platform/signing/signatures.ts';
import { SIGNATURES, signStrictly } from '#platform/signing/strict.ts';
import { formatPoints, percentOf, PointsColumn } from '#quiz/format/points.ts';
import { QuestionGrade, totalsOf } from '#quiz/scoring/grade.ts';
import { openSecret } from '#tenancy/institutes/secrets.ts';
import { readRanking } from '#records/results/ranks.ts';
import { STANDING } from '#records/results/standings.ts';

/** A form to post to the institute. */
export interface SignedResult {
  url: string;
  fields: Fields;
}

const Source = z.object({
  id: z.int(),
  instituteId: z.int(),
  examId: z.int(),
  status: z.string(),
  score: PointsColumn,
  total: PointsColumn,
  grades: z.array(QuestionGrade),
  enableRanks: z.boolean(),
  rank: z.int().nullable(),
  maxRank: z.int(),
  email: z.string(),
  firstName: z.string(),
  instituteAttemptId: z.string(),
  key: z.string(),
  time: z.string(),
  dialect: z.enum(DIALECT_NAMES),
  signature: z.enum(SIGNATURES),
  surl: z.string(),
  sealed: BytesColumn,
  now: z.date(),
});

interface Wanted {
  id: number;
  revision: number;
}

const readSource = batched(
  async (db: Queryable, wanted: [Wanted, ...Wanted[]]) => {
    const ids = wanted.map(({ id }) => id);
    const sources = await db.all(
      Source,
      sql`select a.id, a.institute_id, a.exam_id, r.status, r.score, r.grades, e.enable_ranks,
            (select total from exam_versions where id = a.version_id), standing.*,
               l.email, l.first_name, l.institute_attempt_id, i.key, l.time, l.dialect, l.surl,
               i.signature, s.sealed, now()
        from results r
        join attempts a on a.id = r.attempt_id
        join exams e on e.id = a.exam_id
        join candidates c on c.id = a.candidate_id
        join launches l on l.attempt_id = a.id
        join institutes i on i.id = a.institute_id
        -- The launch's own secret, until a rotation's overlap has ended it.
        cross join lateral (
          select sealed from institute_secrets
          where institute_id = i.id and (expires_at is null or (id = l.secret_id and expires_at > now()))
          order by id limit 1
        ) s
        cross join lateral ${STANDING} standing
        where r.attempt_id = ${anyOf(ids)} and r.revision = (select ${wanted[0].revision}::integer) and l.surl is not null`,
    );
    return inOrderOf(ids, sources);
  },
  { groupOf: ({ revision }) => revision },
);

/** One revision as `surl` gets it, with today's rank. Undefined if the attempt has no `surl`. */
export async function signResult(
  { db, keyring }: Uses<'db' | 'keyring'>,
  attemptId: number,
  revision: number,
): Promise<SignedResult | undefined> {
  const source = await readSource(db, { id: attemptId, revision });
  if (!source) return undefined;

  const secret = openSecret(keyring, source.instituteId, source.sealed);
  const totals = totalsOf(source.grades);
  const isRanked = source.enableRanks && source.status !== 'cancelled' && source.rank !== null;
  // The launch's own time: a fresh one would hand the student a new, valid launch.
  const launch = {
    email: source.email,
    first_name: source.firstName,
    institute_attempt_id: source.instituteAttemptId,
    key: source.key,
    time: source.time,
  };
  const fields = {
    ...launch,
    hmac: sign(launch, secret, source.dialect),
    attempt_id: String(attemptId),
    exam_id: String(source.examId),
    total_count: String(totals.count),
    correct_count: String(totals.correct),
    incorrect_count: String(totals.incorrect),
    unanswered_count: String(totals.unanswered),
    score: formatPoints(source.score),
    max_score: formatPoints(source.total),
    percentage: formatPoints(percentOf(source.score, source.total)),
    rank: isRanked ? String(source.rank) : '',
    max_rank: String(source.maxRank),
    // A standard signature covers no names. One more value in it would let a student rename the
    // fields, so that each holds its neighbour's, and still pass a site's check that none is missing.
    ...(isRanked && source.signature === 'strict' && (await rankingFields(db, attemptId))),
    status: source.status,
    revision: String(revision),
    signed_at: String(Math.floor(source.now.getTime() / 1000)),
  };
  // Today's way and not the launch's, or a strict receiver would have to take both for ever.
  const signed =
    source.signature === 'strict' ? signStrictly(fields, secret) : sign(fields, secret);
  return { url: source.surl, fields: { ...fields, result_hmac: signed } };
}

/** With the rank again, so that all are of one moment. */
async function rankingFields(db: Queryable, id: number): Promise<Fields> {
  const { rank, maxRank, percentile, sectionPercentiles } = await readRanking(db, { id });
  return {
    rank: String(rank ?? ''),
    max_rank: String(maxRank),
    percentile: percentile ?? '',
    ...Object.fromEntries(
      sectionPercentiles.map((each, index) => [`section_${index + 1}_percentile`, each ?? '']),
    ),
  };
}
