import { invalid, Refusal } from '#platform/errors.ts';
import { UnreadableText } from '#platform/files/decode-text.ts';
import { strayQuote } from '#platform/tables/csv-records.ts';
import { findTables, type Table } from '#platform/tables/find-tables.ts';
import { type Row, TABLE_LIMITS, tidyCell, UnreadableTable } from '#platform/tables/table.ts';
import { languageCode } from './language-names.ts';
import { addressIn, type Column, type Columns, columnsOf } from './roster-columns.ts';

export const MOST_ROWS = 50_000;

/** One student of a roster, by the names of a launch's fields. Empty cells are left out. */
export interface RosterRow {
  line: number;
  fields: Record<string, string>;
}

export interface RosterOptions {
  encoding?: string;
  /** The name of one sheet of a workbook. */
  sheet?: string;
}

/** Reads a roster as a spreadsheet or an LMS saves it. The header may stand below a title. */
export async function readRoster(
  bytes: Buffer,
  { encoding, sheet }: RosterOptions = {},
): Promise<RosterRow[]> {
  try {
    const table = chooseTable(await findTables(bytes, columnsOf, encoding), sheet);
    if (table?.layout) return await readRows(table, table.layout);
    throw unreadable(
      `None of its first ${TABLE_LIMITS.topRows} lines is a header with a column "email", or holds an email address.`,
    );
  } catch (error) {
    if (!(error instanceof UnreadableTable)) throw error;
    const remedy =
      error.cause instanceof UnreadableText
        ? ' Or state its encoding in the field "encoding", as in encoding=windows-1250.'
        : '';
    throw unreadable(error.message + remedy);
  }
}

/** A second list may be of staff, or of those who have left, so none is taken on a guess. */
function chooseTable(tables: Table<Columns>[], wanted?: string): Table<Columns> | undefined {
  const namesOf = (list: Table<Columns>[]): string =>
    list.map(({ name }) => `"${name}"`).join(', ');
  if (wanted !== undefined) {
    const table = tables.find(
      ({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase(),
    );
    if (!table) throw unreadable(`It has no sheet "${wanted}".`);
    return table;
  }
  const found = tables.filter(({ layout, isHidden }) => layout && !isHidden);
  // A sheet of notes may name whom to ask.
  const lists = found.filter(
    ({ layout }) => layout && layout.count > (layout.headings.length > 0 ? 0 : 1),
  );
  if (lists.length > 1)
    throw unreadable(
      `The sheets ${namesOf(lists)} all list people. Name one in the field "sheet".`,
    );
  return lists[0] ?? found[0];
}

async function readRows(table: Table<Columns>, columns: Columns): Promise<RosterRow[]> {
  const { at, headings, rivals } = columns;
  if (rivals.length > 0)
    throw unreadable(
      `Columns ${[at.email, ...rivals].map((column) => column + 1).join(' and ')} hold different addresses. Head the students' own "email".`,
    );
  const isGradebook = headings.some((heading) => tidyCell(heading) === 'SIS Login ID');
  const heading = tidyCell(headings[at.email] ?? '').toLowerCase();
  const rows: RosterRow[] = [];
  for await (const row of table.rows()) {
    if (table.delimiter && hasSwallowedRows(row, table.delimiter)) throw strayQuote(row.line);
    const email = tidyCell(row.cells[at.email] ?? '');
    const isHeader = headings.length > 0 && row.line === columns.line;
    const isHeaderAgain = email !== '' && [heading, 'email'].includes(email.toLowerCase());
    if (isHeader || isHeaderAgain || (isGradebook && isCanvasOwn(row, email))) continue;
    if (rows.length === MOST_ROWS) throw tooManyRows();
    rows.push({ line: row.line, fields: fieldsOf(row, columns, isGradebook) });
  }
  return rows;
}

/** Two stray quotation marks can make sound CSV, in which one cell holds the rows between them. */
function hasSwallowedRows({ cells }: Row, delimiter: string): boolean {
  if (!cells.some((cell) => cell.includes('\n'))) return false;
  const lines = cells.join(delimiter).split('\n');
  const isRow = (line: string): boolean =>
    (cells.length === 1 || line.includes(delimiter)) &&
    line.split(delimiter).some((cell) => addressIn(cell));
  return lines.filter(isRow).length > 1;
}

/** The rows of posting policies and of points, and the test student, whose login is a digest. */
function isCanvasOwn({ cells }: Row, login: string): boolean {
  const [student, id] = cells.slice(0, 2).map(tidyCell);
  if (login === '') return !id || student === 'Student, Test';
  return /^[\da-f]{40}$/.test(login) || (student === 'Student, Test' && !login.includes('@'));
}

function fieldsOf({ cells }: Row, columns: Columns, isGradebook: boolean): Record<string, string> {
  const textAt = (column = -1): string => tidyCell(cells[column] ?? '');
  const text = (name: Column): string => textAt(columns.at[name]);
  const address = addressIn(text('email'));
  const isSortable = isGradebook || /sortable/i.test(columns.headings[columns.at.name ?? -1] ?? '');
  const whole = isSortable ? text('name').replace(/^([^,]+), ([^,]+)/, '$2 $1') : text('name');
  const name =
    nameOf(text, whole) || columns.nameParts.map(textAt).join(' ').trim() || address?.name;
  const fields = {
    email: address?.email ?? text('email'),
    first_name: name ?? '',
    institute_attempt_id: text('institute_attempt_id'),
    lang: languageCode(text('lang')),
    surl: text('surl'),
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== ''));
}

/** Beside one part of a name, "Name", "Nombre" or "Nom" may be the other part, or the whole. */
function nameOf(text: (name: Column) => string, whole: string): string {
  const [given, family] = [text('given'), text('family')];
  const holds = (part: string): boolean => ` ${whole.replaceAll(',', '')} `.includes(` ${part} `);
  if (!(given && family) && whole && (given + family === '' || holds(given + family))) return whole;
  const isFamilyFirst = /^[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}]+$/u.test(given + family);
  const parts = [given || whole, text('middle'), family || (given && whole), text('secondFamily')];
  return (isFamilyFirst ? parts.reverse() : parts).filter(Boolean).join(' ');
}

export function tooManyRows(): Refusal {
  return new Refusal(
    'too_large',
    'too_many_rows',
    `A batch may have at most ${MOST_ROWS} attempts.`,
  );
}

function unreadable(reason: string): Refusal {
  return invalid('bad_roster', `The roster cannot be read. ${reason}`);
}
