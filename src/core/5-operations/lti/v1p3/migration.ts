import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { forbidden } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import type { LtiLaunch } from '../launch.ts';
import { findFormerConsumer, type Registration, secretOf } from '../platforms.ts';
import { Detail } from './claims.ts';

/** The ids of LTI 1.1, where they differ from those of 1.3. */
export const MigrationClaim = z.object({
  user_id: Detail,
  context_id: Detail,
  oauth_consumer_key: Detail,
  oauth_consumer_key_sign: Detail,
});

interface Token {
  claim: z.infer<typeof MigrationClaim> | null | undefined;
  subject: string;
  contextId: string;
  /** The deployment id, issuer, client id, `exp` and nonce. */
  signed: (string | number)[];
}

export function migrationSignature(secret: string, values: (string | number)[]): string {
  return createHmac('sha256', secret).update(values.join('&')).digest('base64');
}

/** A consumer is continued if its secret has signed the claim, or if the institute's admin has said so. */
export async function formerIdentity(
  parts: Uses<'db' | 'keyring'>,
  platform: Registration,
  { claim, subject, contextId, signed }: Token,
): Promise<LtiLaunch['formerly']> {
  const { oauth_consumer_key: key, oauth_consumer_key_sign: signature } = claim ?? {};
  const consumer =
    key && signature ? await findFormerConsumer(parts.db, platform.instituteId, key) : undefined;
  const isForged =
    consumer &&
    !isSameSecret(
      signature ?? '',
      migrationSignature(secretOf(parts, consumer), [consumer.consumerKey, ...signed]),
    );
  if (isForged && consumer.id !== platform.replacesId) {
    const message =
      'The launch continues an LTI 1.1 tool, but is not signed with its secret. An admin can say, in the console, which tool this one replaces.';
    throw forbidden('bad_migration', message);
  }
  const consumerId = consumer?.id ?? platform.replacesId;
  if (consumerId === null) return undefined;
  return {
    consumerId,
    subject: claim?.user_id ?? subject,
    contextId: claim?.context_id ?? contextId,
  };
}
