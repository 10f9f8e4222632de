import { z } from 'zod';
import { anyOf } from '#platform/db/columns.ts';
import { IdRow, sql } from '#platform/db/database.ts';
import { found } from '#platform/errors.ts';
import type { Carrier } from '#outbox/deliveries/delivery.ts';
import type { Outlet } from '#records/results/record.ts';
import { signResult } from '../launches/signed-result.ts';

const Launched = IdRow.extend({ surl: z.string() });

const Payload = z.object({ attemptId: z.int(), revision: z.int() });

/** Posts the signed result to the `surl` of the attempt's launch. */
export const surlOutlet: Outlet & Carrier<z.infer<typeof Payload>> = {
  kind: 'surl',
  payload: Payload,
  // `surl` is also a page, which may well answer a form with a redirect.
  acceptsRedirect: true,

  async deliveriesOf(db, results) {
    const launches = await db.all(
      Launched,
      sql`select attempt_id as id, surl from launches
          where attempt_id = ${anyOf(results.map(({ attemptId }) => attemptId))} and surl is not null`,
    );
    const urls = new Map(launches.map(({ id, surl }) => [id, surl]));
    return results.flatMap(({ instituteId, attemptId, revision }) => {
      const url = urls.get(attemptId);
      const payload = { attempt_id: attemptId, revision };
      return url ? { instituteId, kind: 'surl', url, stream: `surl ${attemptId}`, payload } : [];
    });
  },

  async carry(parts, { url, attemptId, revision }, send) {
    const { fields } = found('result', await signResult(parts, attemptId, revision));
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    return send({ url, headers, body: new URLSearchParams(fields).toString() });
  },
};
