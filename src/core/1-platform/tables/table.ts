const MB = 2 ** 20;

/** Stated in docs/batches.md. */
export const TABLE_LIMITS = {
  /** Three times a spreadsheet's longest cell. It bounds the work that is done in one go. */
  rowLength: 100_000,
  /** The rows, or the lines of a CSV, among which the header must be. */
  topRows: 20,
  sheets: 100,
  zipEntries: 10_000,
  /** All that is read of a workbook, unpacked. A million formatted empty rows fit. */
  unpackedBytes: 256 * MB,
  /** The characters in a workbook's filled cells. */
  textLength: 32 * MB,
  /** A workbook's different texts and formats. */
  listEntries: 1_000_000,
} as const;

export interface Row {
  /** Where it starts, from 1. */
  line: number;
  /** As a spreadsheet shows them. */
  cells: string[];
  /** By column, what a workbook holds behind a cell that it shows as a number or a date. */
  values?: Map<number, number | { day: number; month: number }>;
}

export interface Sheet {
  /** Empty for a CSV. */
  name: string;
  isHidden: boolean;
  hasPictures: boolean;
  rows(): AsyncIterable<Row>;
}

/** Its message says why, and what to do. */
export class UnreadableTable extends Error {}

/** On one line. It also undoes what a spreadsheet does to keep a cell as text: `="007"`. */
export function tidyCell(cell: string): string {
  return cell
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .normalize('NFC');
}

export function isEmpty({ cells }: Row): boolean {
  return !cells.some((cell) => /[^\s\u200b]/.test(cell));
}

/** A heading without its case, accents, signs, and any remark in brackets after it. */
export function spellingOf(heading: string): string {
  return heading
    .slice(0, 100)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=\p{L}.*)\([^()]{2,}\)\W*$/su, '')
    .replace(/[^\p{L}\d]/gu, '')
    .normalize('NFC');
}
