import { z } from 'zod';
import { IdRow, type Queryable, sql } from '../db/database.ts';

const User = z.object({
  id: z.int(),
  rootAccountId: z.int(),
  name: z.string(),
  email: z.string().nullable(),
  createdAt: z.date(),
});
export type User = z.infer<typeof User>;

/** Two emails that differ only in letter case are one person's. */
export function loginOf(email: string): string {
  return email.trim().toLowerCase().normalize('NFC');
}

export function findUser(db: Queryable, id: number): Promise<User | undefined> {
  return db.first(
    User,
    sql`select id, root_account_id, name, email, created_at from users where id = ${id}`,
  );
}

/** The id of the institute's user with this email, who is made if there is none. */
export async function ensureUser(
  db: Queryable,
  instituteId: number,
  { email, name }: { email: string; name: string },
): Promise<number> {
  const user = await db.one(
    IdRow,
    sql`insert into users (root_account_id, name, email, login)
        values (${instituteId}, ${name}, ${email.trim()}, ${loginOf(email)})
        on conflict (root_account_id, login) do update set name = users.name
        returning id`,
  );
  return user.id;
}
