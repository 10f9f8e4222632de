import { invalid, Refusal } from '#platform/errors.ts';
import { decodePieces, UnreadableText } from '#platform/files/decode-text.ts';
import { mapInTurns, Turn } from '#platform/timing/turns.ts';
import { endOfLine, LONGEST_ROW, recordsOf } from './csv-records.ts';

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
export async function readRoster(bytes: Buffer): Promise<RosterRow[]> {
  const text = await textOf(bytes);
  try {
    return await readRows(text, await findHeader(text));
  } catch (error) {
    throw error instanceof UnreadableText ? unreadable(error.message) : error;
  }
}

interface Header {
  delimiter: string;
  columns: Map<string, number>;
  /** Where the rows start. */
  next: { line: number; offset: number };
}

async function readRows(text: string, { delimiter, columns, next }: Header): Promise<RosterRow[]> {
  const turn = new Turn();
  const rows: RosterRow[] = [];
  for (const { line, cells } of recordsOf(text, delimiter, next)) {
    if (turn.isOver) await turn.next();
    if (cells.every((cell) => cell === '' || tidy(cell) === '')) continue;
    const values = [...columns].map(([name, column]) => [name, tidy(cells[column] ?? '')] as const);
    const fields = Object.fromEntries(values.filter(([, value]) => value !== ''));
    const isHeaderAgain = columnsOf([fields.email ?? '']).has('email');
    if (isHeaderAgain) continue;
    if (rows.length === MOST_ROWS) throw tooManyRows();

    if (fields.email) fields.email = bareAddress(fields.email);
    rows.push({ line, fields });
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

async function textOf(bytes: Buffer): Promise<string> {
  if (['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4))) {
    throw unreadable('It is a workbook. Save it as CSV.');
  }
  try {
    return (await mapInTurns(decodePieces(bytes), (piece) => piece)).join('');
  } catch (error) {
    if (!(error instanceof UnreadableText)) throw error;
    throw unreadable(`${error.message} See line ${error.line}, and save it as CSV in UTF-8.`);
  }
}

async function findHeader(text: string): Promise<Header> {
  for (let line = 1, offset = 0; line <= LATEST_HEADER_LINE; line++) {
    const content = text.slice(offset, endOfLine(text, offset));
    offset += content.length + 1;
    if (content.length > LONGEST_ROW || CONTACT_LINE.test(content)) continue;
    const readings = await mapInTurns(SEPARATORS, (delimiter) => ({
      delimiter,
      columns: columnsOf(content.split(delimiter)),
    }));
    const [best] = readings
      .filter(({ columns }) => columns.has('email'))
      .sort((a, b) => b.columns.size - a.columns.size);
    if (!best) continue;
    const { delimiter } = best;
    const [header] = recordsOf(content, delimiter, { line, offset: 0 });
    return { delimiter, columns: columnsOf(header?.cells ?? []), next: { line: line + 1, offset } };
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
  return invalid('bad_roster', `The roster cannot be read. ${reason}`);
}
