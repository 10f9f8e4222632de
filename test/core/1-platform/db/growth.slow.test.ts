import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { Database, sql } from '#platform/db/database.ts';
import { replanGrownTables } from '#platform/db/growth.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { createDatabase } from '../../../support/database.ts';

test('a statement that was planned for a small table takes its index once the table has grown', async () => {
  const db = new Database(await createDatabase({ migrated: false }), createLogger('error'));
  onTestFinished(() => db.close());
  await db.run(sql`create table "Seats" (id integer primary key) with (autovacuum_enabled = off)`);
  await db.run(sql`insert into "Seats" values (1)`);
  await db.run(sql`analyze "Seats"`);
  await db.run(sql`prepare seat as select from "Seats" where id = 1`);
  const plan = async () =>
    (await db.unprepared.one(z.record(z.string(), z.string()), sql`explain execute seat`))[
      'QUERY PLAN'
    ];
  expect(await plan()).toMatch(/Seq Scan/);
  expect(await replanGrownTables(db)).toEqual([]);

  await db.run(sql`insert into "Seats" select generate_series(2, 10000)`);
  expect(await plan()).toMatch(/Seq Scan/);

  expect(await replanGrownTables(db)).toEqual(['"Seats"']);
  expect(await plan()).toMatch(/Index/);
  expect(await replanGrownTables(db)).toEqual([]);
});
