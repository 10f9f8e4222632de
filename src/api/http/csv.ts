import { setImmediate } from 'node:timers/promises';
import { stringify } from 'csv-stringify/sync';
import { z } from 'zod';
import { formatPoints, type Points } from '#quiz/format/points.ts';
import { choiceField } from './input.ts';
import type { Reply } from './reply.ts';

export type Cell = string | number | Date | { points: Points } | null | undefined;

/** Spreadsheets in languages with a decimal comma expect semicolons. */
export const CsvQuery = z.object({
  separator: choiceField(['comma', 'semicolon']).default('comma'),
});

interface Sheet extends z.infer<typeof CsvQuery> {
  name: string;
  header: string[];
}

/** What a spreadsheet would take for the start of a formula, also after spaces and in full width. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

const CHARACTERS_AT_ONCE = 32_000;

export function pointsCell(points: Points | null | undefined): Cell {
  return points === null || points === undefined ? null : { points };
}

/** Streams a file that opens in a spreadsheet as it is, and in which no text runs as a formula. */
export function csvReply<Row>(
  sheet: Sheet,
  rows: AsyncIterable<Row>,
  cellsOf: (row: Row) => Cell[],
): Reply {
  const [delimiter, decimalSign] = sheet.separator === 'comma' ? [',', '.'] : [';', ','];

  function written(cell: Cell): string {
    if (cell === null || cell === undefined) return '';
    if (typeof cell === 'string') return FORMULA.test(cell) ? `'${cell}` : cell;
    if (typeof cell === 'number') return String(cell);
    if (cell instanceof Date) return cell.toISOString().slice(0, 19).replace('T', ' ');
    return formatPoints(cell.points).replace('.', decimalSign);
  }
  // Quoting the other separators too keeps a cell whole in a spreadsheet that expects one of those.
  const lineOf = (cells: Cell[]): string =>
    stringify([cells.map(written)], {
      delimiter,
      record_delimiter: 'windows',
      quoted_match: /[,;\t\r\n]/,
    });

  async function* chunks(): AsyncGenerator<string> {
    // Without the byte-order mark, Excel reads UTF-8 as the local code page.
    let chunk = `\ufeff${lineOf(sheet.header)}`;
    for await (const row of rows) {
      chunk += lineOf(cellsOf(row));
      if (chunk.length < CHARACTERS_AT_ONCE) continue;
      yield chunk;
      chunk = '';
      // A fast reader would otherwise keep the event loop to itself.
      await setImmediate();
    }
    yield chunk;
  }

  const headers = {
    'Content-Type': 'text/csv; charset=utf-8',
    'Content-Disposition': `attachment; filename="${sheet.name}.csv"`,
  };
  return { status: 200, headers, body: chunks() };
}
