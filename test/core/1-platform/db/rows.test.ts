import fc from 'fast-check';
import { afterAll, expect, inject, test } from 'vitest';
import { z } from 'zod';
import { Database, sql } from '#platform/db/database.ts';
import { createLogger } from '#platform/logging/logger.ts';

const db = new Database(inject('postgresUrl'), createLogger('error'));
afterAll(() => db.close());

const ZONES = ['UTC', 'Asia/Kolkata', 'America/St_Johns', 'Pacific/Kiritimati', 'Europe/Amsterdam'];
const MICROSECONDS = fc.bigInt(
  BigInt(Date.UTC(1900, 0)) * 1000n,
  BigInt(Date.UTC(2200, 0)) * 1000n,
);

test.for(ZONES)('a moment is read to its millisecond from a server in %s', async (zone) => {
  const moments = fc.sample(MICROSECONDS, 300);
  const rows = await db.transaction(async (tx) => {
    await tx.run(sql`select set_config('timezone', ${zone}, true)`);
    return tx.all(
      z.object({ at: z.date() }),
      sql`select 'epoch'::timestamptz + (micros || ' microseconds')::interval as at
          from unnest(${moments}::bigint[]) micros`,
    );
  });
  const floored = moments.map((micros) =>
    Number((micros - (((micros % 1000n) + 1000n) % 1000n)) / 1000n),
  );
  expect(rows.map(({ at }) => at.getTime())).toEqual(floored);
});

test('a schema that has read many rows still converts and refuses as it did', async () => {
  const Row = z.object({ rowNumber: z.int().max(1000).transform(String) });
  const upTo = (last) =>
    db.all(Row, sql`select generate_series(1, ${last}::integer) as row_number`);

  expect((await upTo(1000)).at(-1)).toEqual({ rowNumber: '1000' });
  await expect(upTo(1001)).rejects.toThrow(/rowNumber/);
});
