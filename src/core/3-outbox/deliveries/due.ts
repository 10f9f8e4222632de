import { raw, type Sql, sql } from '#platform/db/database.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { IS_REHEARSAL } from './rehearsal.ts';
import { FAILURES_BEFORE_BACKOFF } from './retry-policy.ts';

// A receiver's deliveries wait in lines: a common one, numbered 0, and one for each endpoint that
// has been backed off. Each is split into first tries and retries, and those into live and bulk.

/** Whether a row of `receivers` or `endpoints` is backed off. */
export function isBackedOffSql(table: string): Sql {
  return raw(`${table}.failures >= ${FAILURES_BEFORE_BACKOFF}`);
}

/**
 * Whether the back-off of receiver `r` covers a try. An origin that takes connections may be down
 * at some URLs only, so there each delivery still gets its first try.
 */
export function isHeldByReceiver(isRetry: Sql): Sql {
  return sql`(${isBackedOffSql('r')} and (${isRetry} or not r.is_reachable))`;
}

/** Selects the lines of receiver `r` that no pause has closed since a moment, and who must probe. */
export function openLines(moment: Sql): Sql {
  return sql`
    select * from (
      select 0 as endpoint_id, false as probes_endpoint
      union all
      select id, ${isBackedOffSql('endpoints')} from endpoints where receiver_id = r.id and paused_until <= ${moment}
    ) endpoint
    cross join (values (0, false), (0, true), (1, false), (1, true)) part (retry, is_bulk)
    cross join lateral (select ${isHeldByReceiver(sql`retry = 1`)} as probes_receiver) receiver
    where not ${IS_REHEARSAL} and (not probes_receiver or r.paused_until <= ${moment})`;
}

/** The condition that delivery `d` stands in `line` of receiver `r`, and was due at a moment. */
export function isDueInLine(moment: Sql): Sql {
  return sql`
    d.receiver_id = r.id and coalesce(d.endpoint_id, 0) = line.endpoint_id and least(d.failures, 1) = line.retry
    and d.is_bulk = line.is_bulk and d.state = 'pending' and d.next_try_at <= ${moment}`;
}

/** Selects the ids of receivers with a delivery that could have been tried since before a moment. */
export function receiversDueSince(moment: Sql): Sql {
  return sql`
    select id from receivers r
    where exists (
      select from (${openLines(moment)}) line,
        lateral (select from deliveries d where ${isDueInLine(moment)} order by next_try_at limit 1) due)`;
}

/** It has no key, since several jobs may serve one receiver at once. The worker limits how many. */
export const DELIVER: JobKind = {
  name: 'deliver',
  field: 'receiverId',
  queue: 'deliveries',
  owedSince: receiversDueSince,
};
