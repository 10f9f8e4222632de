import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { sql, type Transaction } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Keyring } from '#platform/secrets/keyring.ts';
import { newToken } from '#platform/secrets/tokens.ts';
import { type Actor, audit } from '../audit/audit.ts';

export async function createSecret(
  tx: Transaction,
  keyring: Keyring,
  actor: Actor,
  instituteId: number,
): Promise<string> {
  const secret = newToken('sk');
  const id = await tx.id(sql`
    insert into institute_secrets (institute_id, sealed)
    values (${instituteId}, ${keyring.seal(secret, ownerOf(instituteId))}) returning id`);
  await audit(tx, actor, 'secret.created', { id, instituteId });
  return secret;
}

export async function currentSecret(
  { db, keyring }: Uses<'db' | 'keyring'>,
  instituteId: number,
): Promise<string> {
  const { sealed } = await db.one(
    z.object({ sealed: BytesColumn }),
    sql`select sealed from institute_secrets
        where institute_id = ${instituteId} and expires_at is null`,
  );
  return openSecret(keyring, instituteId, sealed);
}

export function openSecret(keyring: Keyring, instituteId: number, sealed: Buffer): string {
  return keyring.open(sealed, ownerOf(instituteId));
}

function ownerOf(instituteId: number): string {
  return `institute ${instituteId}`;
}

/** Makes a new secret. The older ones go on working for the overlap, unless they end sooner. */
export function rotateSecret(
  { db, keyring }: Uses<'db' | 'keyring'>,
  actor: Actor,
  { instituteId, overlapSeconds }: { instituteId: number; overlapSeconds: number },
): Promise<{ secret: string; overlapEndsAt: Date }> {
  return db.transaction(async (tx) => {
    const { overlapEndsAt } = await tx.one(
      z.object({ overlapEndsAt: z.date() }),
      sql`select now() + make_interval(secs => ${overlapSeconds}) as overlap_ends_at
          from institutes where id = ${instituteId} for no key update`,
    );
    await tx.run(sql`
      update institute_secrets set expires_at = least(expires_at, ${overlapEndsAt}) where institute_id = ${instituteId}`);
    await audit(tx, actor, 'secret.rotated', { id: instituteId, instituteId }, { overlapEndsAt });
    return { secret: await createSecret(tx, keyring, actor, instituteId), overlapEndsAt };
  });
}

/** The newest first. */
export async function readSecrets(
  { db, keyring }: Uses<'db' | 'keyring'>,
  instituteId: number,
): Promise<{ validSecrets: string[]; retiredSecrets: string[] }> {
  const rows = await db.all(
    z.object({ sealed: BytesColumn, isRetired: z.boolean() }),
    sql`select sealed, coalesce(expires_at <= now(), false) as is_retired
        from institute_secrets where institute_id = ${instituteId} order by id desc`,
  );
  const opened = (isRetired: boolean): string[] =>
    rows
      .filter((row) => row.isRetired === isRetired)
      .map(({ sealed }) => openSecret(keyring, instituteId, sealed));
  return { validSecrets: opened(false), retiredSecrets: opened(true) };
}
