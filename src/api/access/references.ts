import { z } from 'zod';
import { conflict, found } from '#platform/errors.ts';
import type { Authority } from '#tenancy/access/authority.ts';
import { idsBySisId, type SisKind } from '#tenancy/accounts/sis-ids.ts';
import { findUser, idsByLogin, type User } from '#tenancy/accounts/users.ts';
import type { Api, Call } from '../http/call.ts';
import { idField, lineField } from '../http/input.ts';

/** An id, or a SIS id behind its prefix. For a user also `self`, or a login behind its prefix. */
export type Reference = number | string;

const BY_LOGIN = 'sis_login_id:';

export function sisPrefix(kind: SisKind): string {
  return `sis_${kind}_id:`;
}

function prefixed(prefix: string): z.ZodString {
  return lineField(300).startsWith(prefix);
}

export function referenceField(kind: Exclude<SisKind, 'user'>): z.ZodType<Reference> {
  return z.union([idField, prefixed(sisPrefix(kind))], {
    error: `must be an id, or "${sisPrefix(kind)}" and a SIS id`,
  });
}

export const userIdField: z.ZodType<Reference> = z.union(
  [z.literal('self'), idField, prefixed(sisPrefix('user')), prefixed(BY_LOGIN)],
  {
    error: `must be an id, "self", "${sisPrefix('user')}" and a SIS id, or "${BY_LOGIN}" and a login`,
  },
);

interface Scope {
  kind: SisKind;
  /** The institute that the request is about. Without one it is the caller's, or any for a site admin. */
  rootId?: number;
}

/** For a filter: a SIS id that no one has stands for nothing. Plain ids come back unchecked. */
export async function idsOf(
  { core: { db } }: Api,
  actor: Authority,
  { kind, rootId }: Scope,
  references: Reference[],
): Promise<number[]> {
  const instituteId = rootId ?? (actor.isSiteAdmin ? undefined : actor.user.rootAccountId);
  const behind = (prefix: string): string[] =>
    references.flatMap((each) =>
      typeof each === 'string' && each.startsWith(prefix) ? each.slice(prefix.length) : [],
    );
  const sisIds = behind(sisPrefix(kind));
  const logins = kind === 'user' ? behind(BY_LOGIN) : [];
  return [
    ...references.filter((each) => typeof each === 'number'),
    ...(kind === 'user' && references.includes('self') ? [actor.userId] : []),
    ...(sisIds.length > 0 ? await idsBySisId(db, { kind, instituteId }, sisIds) : []),
    ...(logins.length > 0 ? await idsByLogin(db, instituteId, logins) : []),
  ];
}

export async function findId(
  api: Api,
  actor: Authority,
  scope: Scope,
  reference: Reference,
): Promise<number | undefined> {
  const [id, twin] = await idsOf(api, actor, scope, [reference]);
  if (twin === undefined) return id;
  throw conflict('ambiguous_id', `More than one ${scope.kind} has this SIS id. Use the plain id.`);
}

/** What stands in the path parameter that is named after `kind`. */
export function referenceInPath(call: Call, kind: SisKind): Reference {
  return /^\d+$/.test(call.param(kind)) ? call.id(kind) : call.param(kind);
}

export async function idInPath(call: Call, actor: Authority, scope: Scope): Promise<number> {
  return found(scope.kind, await findId(call, actor, scope, referenceInPath(call, scope.kind)));
}

/** A user whom a request names. Those of other institutes do not exist here. */
export async function userOfRoot(
  api: Api,
  actor: Authority,
  { id, rootId }: { id: Reference; rootId: number },
): Promise<User> {
  const userId = found('user', await findId(api, actor, { kind: 'user', rootId }, id));
  const user = await findUser(api.core.db, userId);
  return found('user', user?.rootAccountId === rootId ? user : undefined);
}
