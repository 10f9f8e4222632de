import { raw, sql, type Transaction } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { SITE_ACCOUNT_ID } from '#tenancy/accounts/accounts.ts';
import { folded, type User } from '#tenancy/accounts/users.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { updateStandings } from '#records/results/standings.ts';

// In an order that their foreign keys allow.
const OF_AN_ATTEMPT = [
  'attempt_events',
  'attempt_sources',
  'reopenings',
  'deliveries',
  'batch_rows',
  'results',
  'answers',
  'variants',
  'launches',
];
const OF_A_USER = [
  'candidates',
  'comments',
  'enrollments',
  'lti_seats',
  'lti_users',
  'sessions',
  'api_tokens',
  'passwords',
  'password_links',
];

/**
 * Removes all that is stored of a student, and answers with the number of their attempts. A row
 * without a name stays, because the audit log may point to it.
 */
export function eraseStudent({ db }: Uses<'db'>, actor: Actor, user: User): Promise<number> {
  return db.transaction(async (tx) => {
    // A launch of theirs waits here, and then makes a new user.
    await tx.run(sql`select from users where id = ${user.id} for no key update`);
    await refuseStaff(tx, user);
    const attempts = await eraseAttempts(tx, user);
    await dropAnalyses(tx, user);

    for (const table of OF_A_USER)
      await tx.run(sql`delete from ${raw(table)} where user_id = ${user.id}`);
    // Rows of a roster that were refused, or still wait, have no attempt to be found by.
    await tx.run(sql`
      delete from batch_rows using batches b, exams e
      where b.id = batch_id and e.id = b.exam_id and e.institute_id = ${user.rootAccountId}
        and lower(trim(email)) = ${user.email && folded(user.email)}`);
    await tx.run(sql`
      update users set name = 'Erased user', email = null, folded_email = null, login = null,
        sis_user_id = null, sortable_name = null, short_name = null
      where id = ${user.id}`);
    await audit(tx, actor, 'user.erased', user, { attempts });
    return attempts;
  });
}

async function refuseStaff(tx: Transaction, { id, rootAccountId }: User): Promise<void> {
  const roles = await tx.run(sql`
    select from account_admins where user_id = ${id}
    union all
    select from enrollments e join roles r on r.id = e.role_id
    where user_id = ${id} and e.state = 'active' and r.base_type <> 'StudentEnrollment'`);
  if (roles === 0 && rootAccountId !== SITE_ACCOUNT_ID) return;
  const message = "Only a student can be erased. End this user's other roles first.";
  throw conflict('not_a_student', message);
}

async function eraseAttempts(tx: Transaction, user: User): Promise<number> {
  const ids = await tx.ids(sql`
    select id from attempts where user_id = ${user.id} order by id for update`);
  for (const table of OF_AN_ATTEMPT)
    await tx.run(sql`delete from ${raw(table)} where attempt_id = any(${ids})`);
  await tx.run(sql`
    delete from regrade_items where attempt_id = any(${ids}) and regrade_id in (
      select r.id from regrades r join candidates c using (exam_id) where c.user_id = ${user.id})`);
  await tx.run(sql`delete from attempts where id = any(${ids})`);

  // With no attempt left they keep no score, and the others move up.
  const candidates = await tx.ids(sql`
    select id from candidates where user_id = ${user.id} and not is_preview`);
  await updateStandings(tx, candidates);
  return ids.length;
}

/** Those of their exams may hold their answers or ids, and are worked out again when asked for. */
async function dropAnalyses(tx: Transaction, user: User): Promise<void> {
  // One that began before this commits could still read the student, so none may begin.
  await tx.run(sql`lock table analyses in share row exclusive mode`);
  await tx.run(sql`
    delete from analyses where exam_id in (select exam_id from candidates where user_id = ${user.id})`);
}
