import { z } from 'zod';
import { batched } from '#platform/db/batched.ts';
import { anyOf, BytesColumn } from '#platform/db/columns.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { SIGNATURES } from '#platform/signing/strict.ts';

const Signer = z.object({
  key: z.string(),
  callbackOrigins: z.array(z.string()),
  signature: z.enum(SIGNATURES),
  secretId: z.int(),
  sealed: BytesColumn,
});

export type Signer = z.infer<typeof Signer>;

/** The institute with each of its valid secrets, the current one first. */
export async function readSigners(db: Queryable, instituteId: number): Promise<Signer[]> {
  return (await signersOf(db, instituteId)) ?? [];
}

const SignerOfInstitute = Signer.extend({ id: z.int() });

const signersOf = batched(async (db: Queryable, ids: number[]) => {
  const signers = await db.all(
    SignerOfInstitute,
    sql`select i.id, i.key, i.callback_origins, i.signature, s.id as secret_id, s.sealed
        from institutes i join institute_secrets s on s.institute_id = i.id
        where i.id = ${anyOf(ids)} and (s.expires_at is null or s.expires_at > now())
        order by s.id desc`,
  );
  return ids.map((id) => signers.filter((signer) => signer.id === id));
});
