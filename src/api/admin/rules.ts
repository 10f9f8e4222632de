import { findTokenOwner, SITE_ADMIN_USER_ID } from '../../core/access/api-tokens.ts';
import type { Queryable } from '../../core/db/database.ts';
import { notFound, Refusal } from '../../core/errors.ts';
import { hashToken } from '../../core/secrets/tokens.ts';
import type { Rule } from '../http/route.ts';

export const siteAdmin: Rule<undefined> = {
  name: "the site admin's token",
  async check({ core, bearerToken }) {
    if (bearerToken === undefined) {
      const message = 'Send the admin token as "Authorization: Bearer <token>".';
      throw new Refusal('unauthenticated', 'missing_token', message);
    }
    if ((await findTokenOwner(core, hashToken(bearerToken))) !== SITE_ADMIN_USER_ID) {
      throw new Refusal('unauthenticated', 'bad_token', 'The token is not valid.');
    }
    return undefined;
  },
};

/** Admits the site admin to the row whose id is in the path. */
export function siteAdminAt<Row>(
  what: string,
  find: (db: Queryable, id: number) => Promise<Row | undefined>,
): Rule<Row> {
  return {
    name: siteAdmin.name,
    async check(call) {
      await siteAdmin.check(call);
      const row = await find(call.core.db, call.id(what));
      if (!row) throw notFound(what);
      return row;
    },
  };
}
