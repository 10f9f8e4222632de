import { sql, type Sql } from '../db/database.ts';
import { IS_REHEARSAL } from './rehearsal.ts';

/** Selects the ids of receivers with a delivery that could have been tried since before a moment. */
export function receiversDueSince(moment: Sql): Sql {
  return sql`
    select id from receivers r
    where not ${IS_REHEARSAL} and (paused_until is null or paused_until < ${moment}) and exists (
      select from deliveries
      where receiver_id = r.id and state = 'pending' and is_bulk in (false, true) and next_try_at < ${moment})`;
}
