import { codeOf } from '../errors.ts';
import { type Database, sql } from './database.ts';

const NO_PRIVILEGE = '42501';

/** Anyone may ask, so a process writes at most this often. */
const PROBE_EVERY_MS = 1000;

/** A row may fit in a page that exists, even on a full disk. A new table of 100 kB needs new room. */
const GROW_A_TABLE = sql`
  create temporary table write_probe on commit drop as
  select ''::name as filler from generate_series(1, 1000)`;

/** Costs nothing, and fails on a server that is read-only. */
const WRITE_NOTHING = sql`delete from process_metrics where false`;

const probes = new WeakMap<Database, { at: number; outcome: Promise<void> }>();

/** Throws `DatabaseUnavailable` unless the database can store a request now. */
export async function checkReady(db: Database): Promise<void> {
  const refusal = db.outages.recentFullDisk;
  if (refusal) throw refusal;
  await db.run(WRITE_NOTHING);

  let probe = probes.get(db);
  if (!probe || performance.now() - probe.at > PROBE_EVERY_MS) {
    probe = { at: performance.now(), outcome: checkRoom(db) };
    probes.set(db, probe);
  }
  await probe.outcome;
}

async function checkRoom(db: Database): Promise<void> {
  await db.unprepared.run(GROW_A_TABLE).catch((error: unknown) => {
    // A user who may not make temporary tables learns of a full disk from the writes that fail.
    if (codeOf(error) !== NO_PRIVILEGE) throw error;
  });
}
