import type { z } from 'zod';
import { forbidden, found, invalid } from '#platform/errors.ts';
import { findAuthority } from '#tenancy/access/authority.ts';
import { type OtherNames, updateUser, type User } from '#tenancy/accounts/users.ts';
import { isStaff } from '#tenancy/memberships/enrollments.ts';
import type { Api } from '../http/call.ts';
import { emailField, lineField } from '../http/input.ts';
import type { Granted } from './rules.ts';

export const USER_FIELDS = { name: lineField(255).optional(), email: emailField.optional() };

/** Staff sign in by their email, so changing it needs the right to act as them. */
export async function changeUser(
  { core }: Api,
  { actor, user }: Granted<{ user: User }>,
  changes: OtherNames & z.infer<z.ZodObject<typeof USER_FIELDS>>,
): Promise<User> {
  if (Object.values<unknown>({ ...changes }).every((value) => value === undefined))
    throw invalid('missing_field', 'Send a "name" or an "email".');
  const isNew = changes.email !== undefined && changes.email !== user.email;
  if (isNew && user.id !== actor.userId && (await isStaff(core.db, user.id))) {
    const theirs = found('user', await findAuthority(core.db, { userId: user.id }));
    if (!actor.mayBecome(theirs))
      throw forbidden(
        'forbidden',
        'Changing the email of a teacher or an admin needs the right to act as them.',
      );
  }
  return updateUser(core, actor, user, changes);
}
