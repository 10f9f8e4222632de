import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recordsOf } from '#platform/tables/csv-records.ts';

test('records that are read one by one are those of the whole text', () => {
  const unit = fc.constantFrom('"', '""', ',', '\t', '\n', ' ', 'a', 'long'.repeat(20));
  const options = {
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    record_delimiter: '\n',
  };
  const filled = (readAll: () => string[][]) => {
    try {
      return readAll()
        .map((cells) => cells.map((cell) => cell.trim()))
        .filter((cells) => cells.some(Boolean));
    } catch (error) {
      // csv-parse would let a stray mark swallow the next rows.
      fc.pre(!/runs on into later rows/.test(error.message));
      return 'unreadable';
    }
  };
  fc.assert(
    fc.property(
      fc.string({ unit, maxLength: 20, size: 'max' }),
      fc.constantFrom(',', '\t'),
      (text, delimiter) => {
        const records = () => [...recordsOf(text, delimiter, { line: 1, offset: 0 })];
        expect(filled(() => records().map(({ cells }) => cells))).toEqual(
          filled(() => parse(text, { ...options, delimiter })),
        );
      },
    ),
    { numRuns: 2000 },
  );
});

test('sound CSV is never taken for a stray quotation mark', () => {
  const cell = fc.string({ unit: fc.constantFrom('"', ',', '\n', 'a') }).map((text) => `a${text}`);
  fc.assert(
    fc.property(fc.array(fc.array(cell, { minLength: 1 })), (rows) => {
      const records = [...recordsOf(stringify(rows), ',', { line: 1, offset: 0 })];
      expect(records.map(({ cells }) => cells)).toEqual(rows);
    }),
  );
});
