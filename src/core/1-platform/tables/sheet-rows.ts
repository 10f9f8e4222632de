import { dateFromSerial, format, isDateFormat } from 'numfmt';
import { CellText } from './cells.ts';
import { isEmpty, type Row, TABLE_LIMITS } from './table.ts';
import { type Attributes, damaged, tooLarge, type WorkbookZip } from './workbook-zip.ts';

const DAYS_TO_1904 = 1462;
const DAYS_TO_1970 = 25_569;

/** What stands for a formula that was saved without its result, as it does for one that failed. */
const NO_VALUE = '#N/A';

/** What a workbook's sheets share. */
export interface Book {
  zip: WorkbookZip;
  texts: string[];
  formats: string[];
  countsFrom1904: boolean;
  /** How much has been read, since many cells can name one long text. */
  textLength: number;
}

interface Cell extends Attributes {
  value?: string;
  formula?: string;
}

/** The rows that hold anything. A formula is never run: its saved result counts. */
export async function* rowsOf(book: Book, path: string): AsyncGenerator<Row> {
  const ready: Row[] = [];
  const inline = new CellText();
  let row: Row = { line: 0, cells: [] };
  let cell: Cell = {};
  let [column, length, inValue] = [-1, 0, false];

  const steps = book.zip.steps(path, {
    open(name, attributes) {
      inline.open(name, attributes);
      inValue = name === 'v';
      if (name === 'f') cell.formula = '';
      if (name === 'row') {
        const line = /^\d{1,7}$/.test(attributes.r ?? '') ? Number(attributes.r) : 0;
        row = { line: Math.max(line, row.line + 1), cells: [] };
        [column, length] = [-1, 0];
      }
      if (name === 'c') [cell, column] = [attributes, columnOf(attributes.r) ?? column + 1];
    },
    text(text) {
      inline.text(text);
      if (inValue) cell.value = (cell.value ?? '') + text;
    },
    close(name) {
      inline.close(name);
      inValue = false;
      if (name === 'row' && !isEmpty(row)) ready.push(row);
      if (name !== 'c') return;
      const { text, value } = contentOf(book, cell, inline.take());
      if (text === '') return;
      const added = text.length + Math.max(1, column - row.cells.length);
      [length, book.textLength] = [length + added, book.textLength + added];
      if (length > TABLE_LIMITS.rowLength)
        throw tooLarge(`${TABLE_LIMITS.rowLength} characters in row ${row.line}`);
      if (book.textLength > TABLE_LIMITS.textLength) throw tooLarge('32 MB of text');
      while (row.cells.length < column) row.cells.push('');
      row.cells[column] = text;
      if (value !== undefined) (row.values ??= new Map()).set(column, value);
    },
  });
  try {
    while (!(await steps.next()).done) yield* ready.splice(0);
  } finally {
    await steps.return(undefined);
  }
}

function columnOf(address = ''): number | undefined {
  const letters = /^[A-Z]{1,3}(?=\d)/.exec(address)?.[0];
  if (!letters) return undefined;
  return Buffer.from(letters).reduce((number, code) => 26 * number + code - 64, 0) - 1;
}

interface Content {
  text: string;
  value?: number | { day: number; month: number };
}

function contentOf(
  book: Book,
  { t: type, s: style, value, formula }: Cell,
  inline: string,
): Content {
  if (inline !== '') return { text: inline };
  if (!value) return { text: formula !== undefined && type !== 'str' ? NO_VALUE : '' };
  const pattern = book.formats[Number(style ?? 0)] ?? 'General';
  switch (type) {
    case 's': {
      const text = book.texts[Number(value)];
      if (text === undefined) throw damaged('the text of a cell is missing');
      return { text };
    }
    case 'b':
      return { text: value === '1' ? 'TRUE' : 'FALSE' };
    case 'd':
      return shown(
        Date.parse(value.replace(/(T[\d:.]+)$/, '$1Z')) / 86_400_000 + DAYS_TO_1970,
        pattern,
      );
    case 'n':
    case undefined:
      return shown(Number(value), pattern, book.countsFrom1904 ? DAYS_TO_1904 : 0);
    default:
      return { text: value };
  }
}

function shown(number: number, pattern: string, shift = 0): Content {
  if (!Number.isFinite(number)) return { text: NO_VALUE };
  // A narrow column would show a long id as 1.23457E+11.
  const plain = { text: String(Number(number.toPrecision(15))), value: number };
  if (/^(general|@)$/i.test(pattern)) return plain;
  try {
    if (!isDateFormat(pattern)) return { ...plain, text: format(pattern, number).trim() };
    const [, month, day] = dateFromSerial(number + shift);
    return { text: format(pattern, number + shift).trim(), value: { day, month } };
  } catch {
    return plain;
  }
}
