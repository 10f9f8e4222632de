import { z } from 'zod';
import { allOf } from '#platform/db/columns.ts';
import { type Queryable, sql, type Transaction } from '#platform/db/database.ts';
import { type Page, type PageRequest, selectPage } from '#platform/db/pages.ts';

/** On whose behalf a change is made. */
export interface Actor {
  userId: number;
  /** Set while one user acts as another. */
  realUserId?: number;
}

/** The kind of the subject, a dot, and what happened to it. */
export type Action = `${string}.${string}`;

type Subject = { id: number } & ({ instituteId: number } | { rootAccountId: number });

const AuditEvent = z.object({
  id: z.int(),
  rootAccountId: z.int(),
  userId: z.int(),
  userName: z.string(),
  realUserId: z.int().nullable(),
  action: z.string(),
  subjectId: z.int(),
  details: z.unknown(),
  createdAt: z.date(),
});
export type AuditEvent = z.infer<typeof AuditEvent>;

export interface AuditFilter {
  rootAccountId?: number;
  userId?: number;
  /** `role.updated`, or `role` for all that happens to roles. */
  action?: string;
  subjectId?: number;
}

/** Takes a transaction, so that a change and its record are stored together or not at all. `details` hold no secret. */
export async function audit(
  tx: Transaction,
  actor: Actor,
  action: Action,
  subject: Subject,
  details: object = {},
): Promise<void> {
  const root = 'instituteId' in subject ? subject.instituteId : subject.rootAccountId;
  await tx.run(sql`
    insert into audit_events (root_account_id, user_id, real_user_id, action, subject_id, details)
    values (${root}, ${actor.userId}, ${actor.realUserId}, ${action}, ${subject.id},
      ${JSON.stringify(details, withSnakeCaseKeys)})`);
}

export function listAuditEvents(
  db: Queryable,
  { rootAccountId, userId, action, subjectId }: AuditFilter,
  page: PageRequest,
): Promise<Page<AuditEvent>> {
  const where = allOf(
    rootAccountId !== undefined && sql`e.root_account_id = ${rootAccountId}`,
    userId !== undefined && sql`${userId} in (e.user_id, e.real_user_id)`,
    action !== undefined && sql`${action} in (e.action, split_part(e.action, '.', 1))`,
    subjectId !== undefined && sql`e.subject_id = ${subjectId}`,
  );
  const select = sql`select e.*, u.name as user_name from audit_events e join users u on u.id = e.user_id`;
  const listing = { row: AuditEvent, select, table: sql`audit_events e` };
  return selectPage(db, { ...listing, where, orderBy: sql`e.id desc` }, page);
}

/** Details are shown as they are stored, so they are spelled as the API spells its fields. */
function withSnakeCaseKeys(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const snakeCase = (key: string): string =>
    key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [snakeCase(key), inner]));
}
