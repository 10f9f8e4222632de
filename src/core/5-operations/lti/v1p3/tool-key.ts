import { randomUUID } from 'node:crypto';
import {
  calculateJwkThumbprint,
  exportJWK,
  generateKeyPair,
  type JWK,
  type JWTPayload,
  SignJWT,
} from 'jose';
import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';

const OWNER = 'LTI key';
const Stored = z.object({ sealed: BytesColumn });

/** Our private key, which is made when it is first needed. */
async function toolKey({ db, keyring }: Uses<'db' | 'keyring'>): Promise<JWK> {
  let stored = await db.first(Stored, sql`select sealed from lti_key`);
  if (!stored) {
    const jwk = await exportJWK((await generateKeyPair('RS256', { extractable: true })).privateKey);
    const sealed = keyring.seal(
      JSON.stringify({ ...jwk, kid: await calculateJwkThumbprint(jwk) }),
      OWNER,
    );
    stored = await db.one(
      Stored,
      sql`insert into lti_key (sealed) values (${sealed})
          on conflict (singleton) do update set sealed = lti_key.sealed returning sealed`,
    );
  }
  return JSON.parse(keyring.open(stored.sealed, OWNER)) as JWK;
}

export async function publicKeySet(parts: Uses<'db' | 'keyring'>): Promise<{ keys: JWK[] }> {
  const { kty, n, e, kid } = await toolKey(parts);
  return { keys: [{ kty, n, e, kid, alg: 'RS256', use: 'sig' }] };
}

export async function signAsTool(
  parts: Uses<'db' | 'keyring'>,
  claims: JWTPayload,
): Promise<string> {
  const key = await toolKey(parts);
  return new SignJWT(claims)
    .setProtectedHeader({ alg: 'RS256', typ: 'JWT', kid: key.kid })
    .setJti(randomUUID())
    .setIssuedAt()
    .setExpirationTime('5m')
    .sign(key);
}
