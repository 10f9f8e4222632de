import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { BYTE_ORDER_MARK, type Cell, csvLine } from '#operations/reports/csv-line.ts';
import { choiceField } from './input.ts';
import type { Reply } from './reply.ts';

export { type Cell, pointsCell } from '#operations/reports/csv-line.ts';

/** Spreadsheets in languages with a decimal comma expect semicolons. */
export const CsvQuery = z.object({
  separator: choiceField(['comma', 'semicolon']).default('comma'),
});

interface Sheet extends z.infer<typeof CsvQuery> {
  name: string;
  header: string[];
}

const CHARACTERS_AT_ONCE = 32_000;

/** Streams the rows as a spreadsheet. */
export function csvReply<Row>(
  { name, header, separator }: Sheet,
  rows: AsyncIterable<Row>,
  cellsOf: (row: Row) => Cell[],
): Reply {
  async function* chunks(): AsyncGenerator<string> {
    let chunk = BYTE_ORDER_MARK + csvLine(header, separator);
    for await (const row of rows) {
      chunk += csvLine(cellsOf(row), separator);
      if (chunk.length < CHARACTERS_AT_ONCE) continue;
      yield chunk;
      chunk = '';
      // A fast reader would otherwise keep the event loop to itself.
      await setImmediate();
    }
    yield chunk;
  }
  return csvFileReply(`${name}.csv`, chunks());
}

export function csvFileReply(filename: string, body: AsyncIterable<string>): Reply {
  const headers = {
    'Content-Type': 'text/csv; charset=utf-8',
    'Content-Disposition': `attachment; filename="${filename}"`,
  };
  return { status: 200, headers, body };
}
