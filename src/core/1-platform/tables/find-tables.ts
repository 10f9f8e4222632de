import { decodePieces, UnreadableText } from '../files/decode-text.ts';
import { mapInTurns, Turn } from '../timing/turns.ts';
import { endOfLine, recordsOf } from './csv-records.ts';
import { isEmpty, type Row, type Sheet, TABLE_LIMITS, UnreadableTable } from './table.ts';
import { isWorkbook, sheetsOf } from './workbook.ts';

const SEPARATORS = [',', ';', '\t', '|'];

export interface Layout {
  /** The line of the header, or else of the first row. */
  line: number;
  /** Of several readings of a CSV, the one that fits best is taken. */
  fit: number;
}

export interface Table<Found> extends Sheet {
  /** Undefined if the sheet holds something else. Otherwise `rows` starts at its line. */
  layout: Found | undefined;
  /** Only a CSV has one. */
  delimiter?: string;
}

type LayoutOf<Found> = (top: Row[]) => Found | undefined;

/** Opens a CSV or an .xlsx, and asks `layoutOf` what the first rows of each sheet hold. */
export async function findTables<Found extends Layout>(
  bytes: Buffer,
  layoutOf: LayoutOf<Found>,
  encoding?: string,
): Promise<Table<Found>[]> {
  if (!isWorkbook(bytes)) return [await csvTable(await textOf(bytes, encoding), layoutOf)];
  const tables: Table<Found>[] = [];
  for (const sheet of await sheetsOf(bytes)) {
    const top: Row[] = [];
    for await (const row of sheet.rows()) if (top.push(row) === TABLE_LIMITS.topRows) break;
    const layout = layoutOf(top);
    tables.push({
      ...sheet,
      layout,
      async *rows() {
        for await (const row of sheet.rows()) if (row.line >= (layout?.line ?? 0)) yield row;
      },
    });
  }
  return tables;
}

async function textOf(bytes: Buffer, encoding?: string): Promise<string> {
  try {
    return (await mapInTurns(decodePieces(bytes, encoding), (piece) => piece)).join('');
  } catch (error) {
    if (!(error instanceof UnreadableText)) throw error;
    throw new UnreadableTable(
      `${error.message} See line ${error.line}, and save it as .xlsx or as CSV in UTF-8.`,
      { cause: error },
    );
  }
}

export async function csvTable<Found extends Layout>(
  text: string,
  layoutOf: LayoutOf<Found>,
): Promise<Table<Found>> {
  const readings = [];
  for (const delimiter of SEPARATORS)
    readings.push({ delimiter, layout: layoutOf(await topOf(text, delimiter)) });
  const { delimiter, layout } = readings.reduce((best, reading) =>
    (reading.layout?.fit ?? 0) > (best.layout?.fit ?? 0) ? reading : best,
  );
  return {
    name: '',
    isHidden: false,
    hasPictures: false,
    layout,
    delimiter,
    async *rows() {
      const turn = new Turn();
      const start = { line: 1, offset: 0 };
      for (; start.line < (layout?.line ?? 1); start.line++)
        start.offset = endOfLine(text, start.offset) + 1;
      for (const row of recordsOf(text, delimiter, start)) {
        if (turn.isOver) await turn.next();
        if (!isEmpty(row)) yield row;
      }
    },
  };
}

/** Each line is tried as the start of a row, since a title need not be sound CSV. */
async function topOf(text: string, delimiter: string): Promise<Row[]> {
  const turn = new Turn();
  const top: Row[] = [];
  for (let line = 1, offset = 0; line <= TABLE_LIMITS.topRows && offset < text.length; line++) {
    const content = text.slice(offset, endOfLine(text, offset));
    try {
      const [row] = recordsOf(text, delimiter, { line, offset });
      if (row && !isEmpty(row)) top.push(row);
    } catch (error) {
      if (!(error instanceof UnreadableTable)) throw error;
      top.push({ line, cells: content.slice(0, TABLE_LIMITS.rowLength).split(delimiter) });
    }
    offset += content.length + 1;
    if (turn.isOver) await turn.next();
  }
  return top;
}
