import { z } from 'zod';
import { type Database, type Sql, sql, type Transaction } from '#platform/db/database.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import type { EventType } from '#records/attempts/events.ts';

const Source = z.object({
  attemptId: z.int(),
  address: z.string(),
  userAgent: z.string(),
  /** What the browser calls itself. Empty for a request that no script of ours has made. */
  device: z.string(),
});
type Source = z.infer<typeof Source>;

export type Sighting = Omit<Source, 'attemptId'> & { isAway?: boolean };
type Heard = Source & Sighting & { firstAt: Date; heardAt: Date };

export const STORE_PRESENCE_MS = 2000;

const MOST_SOURCES = 50;

/** A page is quiet for this long at the most, so that an announcement takes under 15 s. */
const BEAT_SECONDS = { least: 4, most: 12 };
/** A process hears from its pages more often, as long as that costs no more requests than this. */
const BEATS_PER_SECOND = 50;

/** Collects where attempts are heard from, so that a request pays for no write of its own. */
export class Presence {
  #heard = new Map<string, Heard>();
  #crowd = { last: 0, ids: new Set<number>(), since: performance.now() };

  constructor(private readonly db: Database) {}

  /** How long a page may be quiet. */
  get beatSeconds(): number {
    const pages = Math.max(this.#crowd.last, this.#crowd.ids.size);
    return Math.min(
      BEAT_SECONDS.most,
      Math.max(BEAT_SECONDS.least, Math.ceil(pages / BEATS_PER_SECOND)),
    );
  }

  note({ id, now }: Pick<Attempt, 'id' | 'now'>, sighting: Sighting): void {
    const source = { ...sighting, attemptId: id, userAgent: sighting.userAgent.slice(0, 200) };
    const key = keyOf(source);
    const { isAway, firstAt = now } = this.#heard.get(key) ?? {};
    this.#heard.set(key, { ...source, isAway: sighting.isAway ?? isAway, firstAt, heardAt: now });
    this.#crowd.ids.add(id);
  }

  async store(): Promise<void> {
    if (performance.now() - this.#crowd.since > 2000 * BEAT_SECONDS.most)
      this.#crowd = { last: this.#crowd.ids.size, ids: new Set(), since: performance.now() };
    const heard = this.#heard;
    if (heard.size === 0) return;
    this.#heard = new Map();
    try {
      await this.db.transaction(async (tx) => {
        // Processes take turns, so that each knows which sources are new.
        await tx.run(sql`select pg_advisory_xact_lock('attempt_sources'::regclass::bigint)`);
        await addSources(tx, await touchSources(tx, [...heard.values()]));
      });
    } catch (error) {
      this.#heard = new Map([...heard, ...this.#heard]);
      throw error;
    }
  }
}

function keyOf({ attemptId, address, userAgent, device }: Source): string {
  return `${attemptId}\n${address}\n${userAgent}\n${device}`;
}

/** Answers with those that have no row yet. */
async function touchSources(tx: Transaction, heard: Heard[]): Promise<Heard[]> {
  const touched = await tx.unprepared.all(
    z.object({ place: z.int() }),
    sql`update attempt_sources s
        set heard_at = greatest(heard_at, "heardAt"), is_away = coalesce("isAway", is_away)
        from ${recordsOf(heard)}
        where (s.attempt_id, s.address, s.user_agent, s.device) = ("attemptId", heard.address, "userAgent", heard.device)
        returning place`,
  );
  const places = new Set(touched.map(({ place }) => place));
  return heard.filter((_, place) => !places.has(place));
}

async function addSources(tx: Transaction, heard: Heard[]): Promise<void> {
  if (heard.length === 0) return;
  const stored = await tx.all(
    Source,
    sql`select * from attempt_sources where attempt_id = any(${heard.map(({ attemptId }) => attemptId)})`,
  );
  const known = new Map<number, Source[]>();
  const add = (source: Source): unknown =>
    known.set(source.attemptId, [...(known.get(source.attemptId) ?? []), source]);
  stored.forEach(add);

  const added = heard.flatMap((source) => {
    const earlier = known.get(source.attemptId) ?? [];
    if (earlier.length >= MOST_SOURCES) return [];
    add(source);
    return { ...source, event: eventFor(source, earlier) };
  });
  // The join passes over an attempt that has been erased.
  await tx.unprepared.run(sql`
    with added as (select heard.* from ${recordsOf(added)} join attempts on id = "attemptId"), logged as (
      insert into attempt_events (attempt_id, type, details, created_at)
      select "attemptId", event, jsonb_build_object('address', address, 'user_agent', "userAgent"), "firstAt"
      from added where event is not null
    )
    insert into attempt_sources (attempt_id, address, user_agent, device, heard_at, is_away)
    select "attemptId", address, "userAgent", device, "heardAt", coalesce("isAway", false) from added`);
}

function eventFor(source: Source, earlier: Source[]): EventType | undefined {
  if (earlier.length === 0) return 'opened';
  const alike = earlier.filter(({ userAgent }) => userAgent === source.userAgent);
  const named = alike.map(({ device }) => device).filter(Boolean);
  const isNewName = source.device !== '' && named.length > 0 && !named.includes(source.device);
  if (alike.length === 0 || isNewName) return 'another_device';
  return earlier.some(({ address }) => address === source.address) ? undefined : 'another_address';
}

function recordsOf(heard: Heard[]): Sql {
  const rows = heard.map((each, place) => ({ ...each, place }));
  return sql`jsonb_to_recordset(${JSON.stringify(rows)}) as heard (
    place integer, "attemptId" bigint, address text, "userAgent" text, device text,
    "firstAt" timestamptz, "heardAt" timestamptz, "isAway" boolean, event text)`;
}
