import { CsvError, parse } from 'csv-parse/sync';
import { decodeText, UnreadableText } from '../decode-text.ts';
import { Refusal } from '../errors.ts';

export const MOST_ROWS = 50_000;

/** One student of a roster, by the names of a launch's fields. Empty cells are left out. */
export interface RosterRow {
  line: number;
  fields: Record<string, string>;
}

/** How people head each column, without case, accents or signs. An earlier spelling wins. */
const HEADINGS = {
  email: [
    'email',
    'emailaddress',
    'mail',
    'correo',
    'correoelectronico',
    'direcciondecorreo',
    'correu',
    'correuelectronic',
    'adrecaelectronica',
  ],
  first_name: ['firstname', 'givenname', 'name', 'fullname', 'nombre', 'nom'],
  institute_attempt_id: ['instituteattemptid', 'attemptid'],
  lang: ['lang', 'language', 'idioma'],
  surl: ['surl'],
};

const SEPARATORS = [',', ';', '\t', '|'];
const LATEST_HEADER_LINE = 20;

/** A line with an address for a cell is no header, even if it is "Email:,teacher@example.org". */
const CONTACT_LINE = /(^|[,;\t|]) ?"?[\w.+-]{1,64}@/;

/** Reads a roster as a spreadsheet saves it. The header may stand below a title. */
export function readRoster(bytes: Buffer): RosterRow[] {
  const lines = textOf(bytes).split('\n');
  const { index, delimiter, columns } = findHeader(lines);

  const rows: RosterRow[] = [];
  let nextLine = index + 2;
  function take(cells: string[], lastLine: number): null {
    const line = nextLine;
    nextLine = index + 2 + lastLine;
    const values = cells.map(tidy);
    const email = values[columns.get('email') ?? 0] ?? '';
    const isHeaderAgain = columnsOf([email]).has('email');
    if (values.every((value) => value === '') || isHeaderAgain) return null;
    if (rows.length === MOST_ROWS) throw tooManyRows();

    const filled = [...columns].flatMap(([name, column]) =>
      values[column] ? [[name, values[column]] as const] : [],
    );
    const fields = Object.fromEntries(filled);
    if (email) fields.email = bareAddress(email);
    rows.push({ line, fields });
    return null;
  }

  try {
    parse(lines.slice(index + 1).join('\n'), {
      ...LENIENT,
      delimiter,
      on_record: (cells, info) => take(cells, info.lines),
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw unreadable(`A quotation mark from line ${nextLine} on is never closed.`);
  }
  return rows;
}

export function tooManyRows(): Refusal {
  return new Refusal(
    'too_large',
    'too_many_rows',
    `A batch may have at most ${MOST_ROWS} attempts.`,
  );
}

const LENIENT = {
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  record_delimiter: '\n',
};

function textOf(bytes: Buffer): string {
  if (['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4))) {
    throw unreadable('It is a workbook. Save it as CSV.');
  }
  try {
    return decodeText(bytes);
  } catch (error) {
    if (!(error instanceof UnreadableText)) throw error;
    throw unreadable(`${error.message} See line ${error.line}, and save it as CSV in UTF-8.`);
  }
}

function findHeader(lines: string[]): {
  index: number;
  delimiter: string;
  columns: Map<string, number>;
} {
  for (const [index, line] of lines.slice(0, LATEST_HEADER_LINE).entries()) {
    if (CONTACT_LINE.test(line)) continue;
    const readings = SEPARATORS.map((delimiter) => ({
      index,
      delimiter,
      columns: columnsOf(line.split(delimiter)),
    }));
    const [best] = readings
      .filter(({ columns }) => columns.has('email'))
      .sort((a, b) => b.columns.size - a.columns.size);
    if (best)
      return {
        ...best,
        columns: columnsOf(parse(line, { ...LENIENT, delimiter: best.delimiter })[0] ?? []),
      };
  }
  throw unreadable(
    `None of its first ${LATEST_HEADER_LINE} lines is a header with a column "email".`,
  );
}

function columnsOf(cells: string[]): Map<string, number> {
  const spellings = cells.map((cell) =>
    cell.includes('@')
      ? ''
      : cell
          .normalize('NFKD')
          .toLowerCase()
          .replace(/[^a-z\d]/g, ''),
  );
  const columns = new Map<string, number>();
  for (const [name, headings] of Object.entries(HEADINGS)) {
    const heading = headings.find((each) => spellings.includes(each));
    if (heading) columns.set(name, spellings.indexOf(heading));
  }
  return columns;
}

/** Also undoes what a spreadsheet does to keep a cell as text: `="007"`. */
function tidy(cell: string): string {
  return cell
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .normalize('NFC');
}

/** An address copied from a link or from a list of recipients would make a second student. */
function bareAddress(cell: string): string {
  return (
    /^(?:mailto:|[^<@]*<)?([^\s@<>]+@[^\s@<>,;]*[^\s@<>,;.])>?[,;.]?$/i.exec(cell)?.[1] ?? cell
  );
}

function unreadable(reason: string): Refusal {
  return new Refusal('invalid', 'bad_roster', `The roster cannot be read. ${reason}`);
}
