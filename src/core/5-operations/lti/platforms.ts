import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { type Queryable, type Sql, sql, type Transaction } from '#platform/db/database.ts';
import { invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { newToken } from '#platform/secrets/tokens.ts';
import { type Action, type Actor, audit } from '#tenancy/audit/audit.ts';

const Common = z.object({
  id: z.int(),
  instituteId: z.int(),
  name: z.string(),
  createdAt: z.date(),
});

const Consumer = Common.extend({
  version: z.literal('1.1'),
  consumerKey: z.string(),
  sealedSecret: BytesColumn,
});
export type Consumer = z.infer<typeof Consumer>;

const Registration = Common.extend({
  version: z.literal('1.3'),
  issuer: z.string(),
  clientId: z.string(),
  deploymentIds: z.array(z.string()),
  authUrl: z.string(),
  tokenUrl: z.string(),
  jwksUrl: z.string(),
  learnsDeployments: z.boolean(),
  /** The consumer whose users and courses it continues, under the same ids unless a launch names others. */
  replacesId: z.int().nullable(),
});
export type Registration = z.infer<typeof Registration>;

const Platform = z.discriminatedUnion('version', [Consumer, Registration]);
export type Platform = z.infer<typeof Platform>;

function where(condition: Sql): Sql {
  return sql`select * from lti_platforms where deleted_at is null and ${condition} order by id`;
}

export function findPlatform(db: Queryable, id: number): Promise<Platform | undefined> {
  return db.first(Platform, where(sql`id = ${id}`));
}

export function listPlatforms(db: Queryable, instituteId: number): Promise<Platform[]> {
  return db.all(Platform, where(sql`institute_id = ${instituteId}`));
}

export function findConsumer(db: Queryable, key: string): Promise<Consumer | undefined> {
  return db.first(Consumer, where(sql`consumer_key = ${key}`));
}

/** Also one that has been removed, as it may be once its LMS has moved on. */
export function findFormerConsumer(
  db: Queryable,
  instituteId: number,
  key: string,
): Promise<Consumer | undefined> {
  return db.first(
    Consumer,
    sql`select * from lti_platforms where institute_id = ${instituteId} and consumer_key = ${key}`,
  );
}

export async function checkReplaceable(
  db: Queryable,
  instituteId: number,
  id: number | null,
): Promise<void> {
  const consumer = sql`select from lti_platforms where id = ${id} and institute_id = ${instituteId} and version = '1.1'`;
  if (id !== null && !(await db.run(consumer)))
    throw invalid('bad_field', '"replaces_consumer_id" is no LTI 1.1 consumer of this institute.');
}

const MOST_DEPLOYMENTS = 1000;

/** Whether a launch may come from this deployment. */
export async function admitDeployment(
  db: Queryable,
  platform: Registration,
  id: string,
): Promise<boolean> {
  if (platform.deploymentIds.includes(id)) return true;
  if (!platform.learnsDeployments) return false;
  await db.run(sql`
    update lti_platforms set deployment_ids = deployment_ids || ${id}::text
    where id = ${platform.id} and ${id} <> all(deployment_ids) and cardinality(deployment_ids) < ${MOST_DEPLOYMENTS}`);
  return true;
}

export function registrationsOf(
  db: Queryable,
  instituteId: number,
  issuer: string,
): Promise<Registration[]> {
  return db.all(Registration, where(sql`institute_id = ${instituteId} and issuer = ${issuer}`));
}

export function secretOf(
  { keyring }: Uses<'keyring'>,
  { consumerKey, sealedSecret }: Consumer,
): string {
  return keyring.open(sealedSecret, `consumer ${consumerKey}`);
}

export function createConsumer(
  { db, keyring }: Uses<'db' | 'keyring'>,
  actor: Actor,
  { instituteId, name }: Pick<Consumer, 'instituteId' | 'name'>,
): Promise<Consumer> {
  const key = newToken('lti', 12);
  return db.transaction(async (tx) => {
    const consumer = await tx.one(
      Consumer,
      sql`insert into lti_platforms (institute_id, name, version, consumer_key, sealed_secret)
          values (${instituteId}, ${name}, '1.1', ${key}, ${keyring.seal(newToken('sk'), `consumer ${key}`)})
          returning *`,
    );
    await record(tx, actor, consumer, 'lti.registered');
    return consumer;
  });
}

/** The same issuer and client again replace the settings, and keep the platform's users. */
export function registerPlatform(
  { db }: Uses<'db'>,
  actor: Actor,
  wanted: Omit<
    Registration,
    'id' | 'version' | 'createdAt' | 'learnsDeployments' | 'replacesId'
  > & { learnsDeployments?: boolean; replacesId?: number | null },
): Promise<Registration> {
  const { instituteId, name, issuer, clientId, deploymentIds, authUrl, tokenUrl, jwksUrl } = wanted;
  const { learnsDeployments = false, replacesId } = wanted;
  return db.transaction(async (tx) => {
    await checkReplaceable(tx, instituteId, replacesId ?? null);
    const registration = await tx.one(
      Registration,
      sql`insert into lti_platforms
            (institute_id, name, version, issuer, client_id, deployment_ids, auth_url, token_url, jwks_url,
             learns_deployments, replaces_id)
          values (${instituteId}, ${name}, '1.3', ${issuer}, ${clientId}, ${deploymentIds}, ${authUrl}, ${tokenUrl}, ${jwksUrl},
                  ${learnsDeployments}, ${replacesId})
          on conflict (institute_id, issuer, client_id) do update
          set name = excluded.name, deployment_ids = excluded.deployment_ids, auth_url = excluded.auth_url,
              token_url = excluded.token_url, jwks_url = excluded.jwks_url, token_expires_at = null, deleted_at = null,
              learns_deployments = lti_platforms.learns_deployments or excluded.learns_deployments,
              replaces_id = case when ${replacesId === undefined} then lti_platforms.replaces_id else excluded.replaces_id end
          returning *`,
    );
    await record(tx, actor, registration, 'lti.registered');
    return registration;
  });
}

/** Its launches are refused, and the grades that it is owed are not sent. Its users' attempts stay. */
export function deletePlatform(
  { db }: Uses<'db'>,
  actor: Actor,
  platform: Platform,
): Promise<void> {
  return db.transaction(async (tx) => {
    await tx.run(sql`update lti_platforms set deleted_at = now() where id = ${platform.id}`);
    await tx.run(sql`
      update deliveries set state = 'superseded'
      where institute_id = ${platform.instituteId} and state in ('pending', 'dead')
        and seat_id in (select id from lti_seats where platform_id = ${platform.id})`);
    await record(tx, actor, platform, 'lti.removed');
  });
}

function record(tx: Transaction, actor: Actor, platform: Platform, action: Action): Promise<void> {
  return audit(tx, actor, action, platform, { name: platform.name, version: platform.version });
}
