// An attempt's clock shows Postgres's time, unless time is owed to it: during a pause, after an
// outage that nobody has noted yet, and until a worker has given what was granted. It then stands
// where it stopped, so that nothing ends an attempt which is about to get more time.
//
// Each of these reads the row `a` of `attempts`.

import { sql } from '#platform/db/database.ts';

const OWED = sql`time_grants where exam_id = a.exam_id and given_to is null and a.origin <> 'preview'`;

/** An attempt that begins during a pause stands at its beginning. */
export const CLOCK = sql`greatest(a.state_changed_at, least(
  now(), (select min(from_at) from ${OWED}), (select up_at from uptime where lapses_at < now())))`;

/** Null unless it is paused. */
export const PAUSED_AT = sql`(select min(from_at) from ${OWED} and cause = 'paused')`;
