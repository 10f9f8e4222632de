import { z } from 'zod';
import { type Actor, audit } from '../audit/audit.ts';
import type { Core } from '../core.ts';
import { BytesColumn } from '../db/columns.ts';
import { IdRow, sql, type Transaction } from '../db/database.ts';
import type { Keyring } from '../secrets/keyring.ts';
import { newToken } from '../secrets/tokens.ts';

export async function createSecret(
  tx: Transaction,
  keyring: Keyring,
  actor: Actor,
  instituteId: number,
): Promise<string> {
  const secret = newToken('sk');
  const { id } = await tx.one(
    IdRow,
    sql`insert into institute_secrets (institute_id, sealed)
        values (${instituteId}, ${keyring.seal(secret, ownerOf(instituteId))}) returning id`,
  );
  await audit(tx, actor, {
    rootAccountId: instituteId,
    action: 'secret.created',
    subjectId: id,
    details: {},
  });
  return secret;
}

export async function currentSecret({ db, keyring }: Core, instituteId: number): Promise<string> {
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
