import { stringify } from 'csv-stringify/sync';
import { formatPoints, type Points } from '#quiz/format/points.ts';

export type Cell = string | number | Date | { points: Points } | null | undefined;

/** Without it, Excel reads UTF-8 as the local code page. */
export const BYTE_ORDER_MARK = '\ufeff';

/** What a spreadsheet would take for the start of a formula, also after spaces and in full width. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

export function pointsCell(points: Points | null | undefined): Cell {
  return points === null || points === undefined ? null : { points };
}

/** A line that opens in a spreadsheet as it is, and in which no text runs as a formula. */
export function csvLine(cells: Cell[], separator: 'comma' | 'semicolon' = 'comma'): string {
  const [delimiter, decimalSign] = separator === 'comma' ? [',', '.'] : [';', ','];

  function written(cell: Cell): string {
    if (cell === null || cell === undefined) return '';
    if (typeof cell === 'string') return FORMULA.test(cell) ? `'${cell}` : cell;
    if (typeof cell === 'number') return String(cell);
    if (cell instanceof Date) return cell.toISOString().slice(0, 19).replace('T', ' ');
    return formatPoints(cell.points).replace('.', decimalSign);
  }
  // Quoting the other separators too keeps a cell whole in a spreadsheet that expects one of those.
  return stringify([cells.map(written)], {
    delimiter,
    record_delimiter: 'windows',
    quoted_match: /[,;\t\r\n]/,
  });
}
