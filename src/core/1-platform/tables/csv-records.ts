import { CsvError, parse } from 'csv-parse/sync';
import { type Row, TABLE_LIMITS, UnreadableTable } from './table.ts';

const LONGEST_ROW = TABLE_LIMITS.rowLength;

interface Place {
  line: number;
  offset: number;
}

/**
 * Reads a text's records from a place on. Each is parsed alone, because csv-parse builds an error
 * for every row that is not as wide as the first, which makes a million empty ones take minutes.
 */
export function* recordsOf(text: string, delimiter: string, from: Place): Generator<Row> {
  const empty = new RegExp(`^(?:(?:"")?[${delimiter}])*(?:"")?$`);
  let { line, offset } = from;
  while (offset < text.length) {
    const first = text.slice(offset, endOfLine(text, offset));
    if (first.length > LONGEST_ROW) {
      throw new UnreadableTable(`Line ${line} is longer than ${LONGEST_ROW} characters.`);
    }
    const { cells, lines } = empty.test(first)
      ? { cells: [], lines: 1 }
      : first.includes('"')
        ? readQuoted(text, delimiter, { line, offset })
        : { cells: first.split(delimiter), lines: 1 };
    yield { line, cells };
    line += lines;
    for (let count = 0; count < lines; count++) offset = endOfLine(text, offset) + 1;
  }
}

export function endOfLine(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end === -1 ? text.length : end;
}

/** A quoted cell may hold line breaks, so more and more lines are tried until it is closed. */
function readQuoted(
  text: string,
  delimiter: string,
  { line, offset }: Place,
): { cells: string[]; lines: number } {
  const limit = Math.min(text.length, offset + LONGEST_ROW);
  for (let length = 0; ; length = 2 * length + 100) {
    const end = Math.min(endOfLine(text, offset + length), limit);
    const record = firstRecord(text.slice(offset, end), delimiter);
    // A record that reaches a cut in the middle of a line is not whole.
    const isCut = end < endOfLine(text, end);
    if (record && !(isCut && record.lines === text.slice(offset, end).split('\n').length)) {
      if (record.lines > 1 && !isWellQuoted(text.slice(offset, end), delimiter))
        throw strayQuote(line);
      return record;
    }
    if (end < limit) continue;
    const fault =
      end === text.length ? 'never closed' : `not closed within ${LONGEST_ROW} characters`;
    throw new UnreadableTable(`A quotation mark from line ${line} on is ${fault}.`);
  }
}

function firstRecord(
  text: string,
  delimiter: string,
): { cells: string[]; lines: number } | undefined {
  let lines = 1;
  try {
    const [cells = []] = parse(text, {
      delimiter,
      relax_quotes: true,
      ltrim: true,
      record_delimiter: '\n',
      to: 1,
      on_record(record, info) {
        lines = info.lines;
        return record;
      },
    });
    return { cells, lines };
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

/** A lone mark that opens a cell would pair with the next one, and swallow the rows between. */
function isWellQuoted(text: string, delimiter: string): boolean {
  const cell = `(?: *"[^"]*(?:""[^"]*)*" *|(?! *")[^${delimiter}\n]*)`;
  const next = new RegExp(`${cell}(?:([${delimiter}])|\n|$)`, 'y');
  for (;;) {
    const match = next.exec(text);
    if (!match?.[1]) return match !== null;
  }
}

export function strayQuote(line: number): UnreadableTable {
  return new UnreadableTable(
    `A quotation mark on line ${line} opens a cell that runs on into later rows. Remove it, or close it.`,
  );
}
