import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import type { LtiLaunch } from './launch.ts';

export type Person = Pick<LtiLaunch, 'platform' | 'subject' | 'name' | 'email' | 'formerly'>;

/** Finds or makes the user by the platform's own id. Their name and email follow what it sends. */
export async function ensureLtiUser(tx: Transaction, person: Person): Promise<number> {
  const { platform, subject, name, email, formerly } = person;
  await tx.run(sql`select pg_advisory_xact_lock(hashtextextended(${subject}, ${platform.id}))`);
  const known = await findLtiUser(tx, platform.id, subject);
  const former = formerly && (await findLtiUser(tx, formerly.consumerId, formerly.subject));
  const continues =
    former !== undefined && former !== known && (known === undefined || (await giveUp(tx, known)));
  const id =
    (continues ? former : known) ??
    (await tx.id(sql`
      insert into users (root_account_id, name) values (${platform.instituteId}, ${`LMS user ${subject}`}) returning id`));
  await tx.run(sql`
    with named as (
      update users set name = coalesce(${name}, name), email = coalesce(${email}, email)
      where id = ${id} and (name <> ${name} or email is distinct from coalesce(${email}, email))
    )
    insert into lti_users as known (platform_id, subject, user_id) values (${platform.id}, ${subject}, ${id})
    on conflict (platform_id, subject) do update set user_id = excluded.user_id where known.user_id <> excluded.user_id`);
  return id;
}

export async function findLtiUser(
  db: Queryable,
  platformId: number,
  subject: string,
): Promise<number | undefined> {
  const [id] = await db.ids(sql`
    select user_id as id from lti_users where platform_id = ${platformId} and subject = ${subject}`);
  return id;
}

/** A roster may have made a user before their launch said who they were. One who has sat nothing gives way. */
async function giveUp(tx: Transaction, userId: number): Promise<boolean> {
  if (await tx.run(sql`select from attempts where user_id = ${userId} limit 1`)) return false;
  await tx.run(sql`
    with seats as (delete from lti_seats where user_id = ${userId}),
         places as (delete from candidates where user_id = ${userId})
    delete from enrollments where user_id = ${userId}`);
  return true;
}
