import { z } from 'zod';
import { anyOf } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { conflict, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { Attempt } from '#records/attempts/attempt.ts';
import { hasLinkExpired } from '#records/attempts/token.ts';

/** What a batch hands a student. */
const StudentLink = Attempt.pick({
  id: true,
  tokenSalt: true,
  startedAt: true,
  now: true,
}).extend({ linkExpiresAt: z.date().nullable() });
export type StudentLink = z.infer<typeof StudentLink>;

const LINK_COLUMNS = sql`
  a.id, coalesce(a.link_salt, a.token_salt) as token_salt, a.link_expires_at, a.started_at, now()`;

/** By the ids of their attempts. */
export async function readLinks(db: Queryable, ids: number[]): Promise<Map<number, StudentLink>> {
  const links = await db.all(
    StudentLink,
    sql`select ${LINK_COLUMNS} from attempts a where id = ${anyOf(ids)}`,
  );
  return new Map(links.map((link) => [link.id, link]));
}

export function checkExpiry(expiresAt: Date | null | undefined, now: Date): void {
  if (expiresAt && expiresAt <= now) throw invalid('bad_field', '"expires_at" has already passed.');
}

/** A link keeps its salt, since it may have been sent already. Launches get a new one. */
export async function expireLinksAt(
  db: Queryable,
  attemptIds: number[],
  expiresAt: Date,
): Promise<void> {
  await db.run(sql`
    update attempts
    set link_expires_at = ${expiresAt}, link_salt = coalesce(link_salt, token_salt),
        token_salt = case when link_salt is null then gen_random_uuid() else token_salt end
    where id = ${anyOf(attemptIds)}`);
}

/**
 * Ends every token of an attempt, since whoever holds the link may also hold a launch's. The new
 * link expires when the old one did, unless `expiresAt` is given.
 */
export function replaceLink(
  { db }: Uses<'db'>,
  actor: Actor,
  attempt: Pick<Attempt, 'id' | 'instituteId' | 'examId'>,
  expiresAt: Date | null | undefined,
): Promise<StudentLink> {
  return db.transaction(async (tx) => {
    const old = await tx.one(
      StudentLink,
      sql`select ${LINK_COLUMNS} from attempts a where id = ${attempt.id} for no key update`,
    );
    checkExpiry(expiresAt, old.now);
    if (expiresAt === undefined && hasLinkExpired(old)) {
      const message = 'The link has expired. Give the new one an "expires_at", or null for none.';
      throw conflict('batch_link_expired', message);
    }
    const end = expiresAt === undefined ? old.linkExpiresAt : expiresAt;
    await audit(tx, actor, 'attempt.link_replaced', attempt, {
      examId: attempt.examId,
      expiresAt: end,
    });
    return tx.one(
      StudentLink,
      sql`update attempts a
          set token_salt = gen_random_uuid(), link_expires_at = ${end},
              link_salt = case when ${end !== null} then gen_random_uuid() end
          where id = ${attempt.id} returning ${LINK_COLUMNS}`,
    );
  });
}
