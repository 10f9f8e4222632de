import type { Layout } from '#platform/tables/find-tables.ts';
import { type Row, spellingOf, tidyCell } from '#platform/tables/table.ts';

/** How people head each column. An earlier spelling wins. */
const HEADINGS = {
  email:
    'email emailaddress mail correo correoelectronico direcciondecorreo correu correuelectronic adrecaelectronica emailid mailid emailadresse adressedecourriel courriel',
  given:
    'firstname givenname givennames forename first fname prenom vorname nombres nome jmeno imie имя 名',
  middle: 'middlename middlenames',
  family:
    'lastname surname familyname last lname apellidos apellido primerapellido apellido1 apellidopaterno cognoms cognom primercognom cognom1 nomdefamille nachname familienname sobrenome cognome prijmeni nazwisko фамилия 姓',
  secondFamily: 'segundoapellido apellido2 apellidomaterno segoncognom cognom2',
  name: 'name fullname nombre nom nombrecompleto nombreyapellidos nomicognoms nomcomplet displayname nameofstudent nameofthestudent nameofcandidate nameofthecandidate student candidate participant alumno alumne estudiante sortablename фио 氏名 名前 姓名 नाम',
  institute_attempt_id: 'instituteattemptid attemptid',
  lang: 'lang language idioma preferredlanguage llengua langue sprache',
  surl: 'surl',
};
export type Column = keyof typeof HEADINGS;

const SPELLINGS = Object.entries(HEADINGS).map(
  ([name, list]) => [name as Column, list.split(' ').map(spellingOf)] as const,
);

const STUDENTS_OWN = /^(?:student|candidate|participant|learner|pupil)s?(?=.{4})/;
const ADDRESS_HEADING = /mail|corre|login|user|address|contact|\bid\b/i;
const ANOTHER_PERSON =
  /parent|guardian|father|mother|teacher|tutor|instructor|advis[eo]r|supervisor|manager/;

/** An address copied from a link or from a list of recipients would make a second student. */
const ADDRESS = /^(?:mailto:|([^<@]*)<)?([^\s@<>]+@[^\s@<>,;]*[^\s@<>,;.])>?[,;.]?$/i;
const LONGEST_ADDRESS = 500;

export function addressIn(cell: string): { email: string; name: string } | undefined {
  if (cell.length > LONGEST_ADDRESS || !cell.includes('@')) return undefined;
  const [, name = '', email] = ADDRESS.exec(tidyCell(cell)) ?? [];
  return email ? { email, name: name.trim().replace(/^"(.*)"$/, '$1') } : undefined;
}

export interface Columns extends Layout {
  at: Partial<Record<Column, number>> & { email: number };
  /** Empty if it has no header. */
  headings: string[];
  /** The columns that make up the name, where no heading says so. */
  nameParts: number[];
  /** The addresses among the first rows. */
  count: number;
  /** Other columns that could as well hold the students' addresses. */
  rivals: number[];
}

/** A header that names the email's column counts. Otherwise the column is found by its content. */
export function columnsOf(top: Row[]): Columns | undefined {
  const rows = top.map(({ line, cells }) => ({ line, cells: cells.slice(0, 1000) }));
  const hasAddress = ({ cells }: Row): boolean => cells.some((cell) => isClean(cell));
  // A line with an address for a cell is no header, even if it is "Email:,teacher@example.org".
  const headers = rows
    .filter((row) => !hasAddress(row))
    .map((row) => ({ ...row, at: headed(row) }));
  const named = headers.find(({ at }) => at.email !== undefined);
  const known =
    named ?? headers.find(({ at, cells }) => Object.keys(at).length > 0 && cells.length > 1);
  const body = rows.filter(
    (row) =>
      row.line > (known?.line ?? 0) && hasAddress(row) && !row.cells[0]?.trim().endsWith(':'),
  );
  const holdsAddresses = (column: number): boolean =>
    body.some(({ cells }) => isClean(cells[column] ?? ''));
  const width = Math.max(0, ...body.map(({ cells }) => cells.length));
  const above = headers.findLast(({ line }) => line < (body[0]?.line ?? 0));
  const header =
    known ?? (above?.cells.some((cell) => ADDRESS_HEADING.test(cell)) ? above : undefined);
  const spellings = header?.cells.map(spellingOf) ?? [];

  const candidates = Array.from({ length: width }, (_, column) => column).filter(
    (column) => holdsAddresses(column) && !ANOTHER_PERSON.test(spellings[column] ?? ''),
  );
  const [email, ...others] =
    named?.at.email !== undefined &&
    (holdsAddresses(named.at.email) || candidates.length === 0 || !isEmptyIn(body, named.at.email))
      ? [named.at.email]
      : preferred(candidates, spellings);
  if (email === undefined) return undefined;

  const at = { ...header?.at, email };
  for (const name of ['given', 'name'] as const) if (at[name] === email) at[name] = undefined;
  const differs = (column: number): boolean =>
    body.some(({ cells }) => cells[column]?.toLowerCase() !== cells[email]?.toLowerCase());
  return {
    // Without a header, a row whose address is missing is still a student, unlike a title.
    line: header?.line ?? rows.find((row) => row === body[0] || isLike(row, body[0]))?.line ?? 1,
    fit:
      100 * Object.keys(at).length +
      (named ? 100 : 0) +
      (holdsAddresses(email) ? 50 : 0) +
      Math.min(width, 49),
    at,
    headings: header?.cells ?? [],
    nameParts: header ? [] : namePartsOf(body, width),
    count: body.length,
    rivals: others.filter(differs),
  };
}

/** With the wrong separator, a whole line can pass for an address. */
function isClean(cell: string): boolean {
  return /^[^,;|]+$/.test(addressIn(cell)?.email ?? '') && !/\S\t+\S/.test(cell);
}

function isLike(row: Row, student: Row | undefined): boolean {
  const filled = ({ cells }: Row): number => cells.filter((cell) => cell.trim() !== '').length;
  if (!student || row.cells[0]?.trim().endsWith(':') || row.cells[0]?.startsWith('sep='))
    return false;
  return row.cells.length > 1 && filled(row) >= filled(student) - 1;
}

function isEmptyIn(rows: Row[], column: number): boolean {
  return rows.every(({ cells }) => tidyCell(cells[column] ?? '') === '');
}

function headed({ cells }: Row): Partial<Record<Column, number>> {
  const spellings = cells.map((cell) =>
    cell.includes('@') ? '' : spellingOf(cell).replace(STUDENTS_OWN, ''),
  );
  const at: Partial<Record<Column, number>> = {};
  for (const [name, headings] of SPELLINGS) {
    const heading = headings.find((each) => spellings.includes(each));
    if (heading) at[name] = spellings.indexOf(heading);
  }
  return at;
}

function preferred(candidates: number[], spellings: string[]): number[] {
  const byHeading = [/mail|corre/, /login/].map((pattern) =>
    candidates.filter((column) => pattern.test(spellings[column] ?? '')),
  );
  return byHeading.find(({ length }) => length > 0) ?? candidates;
}

/** The first one or two columns of nothing but words. One that never varies is a class or a role. */
function namePartsOf(body: Row[], width: number): number[] {
  const valuesOf = (column: number): string[] =>
    body.map(({ cells }) => tidyCell(cells[column] ?? '')).filter(Boolean);
  const isName = (column: number): boolean => {
    const values = valuesOf(column);
    const isWords = values.every((value) => /^[^\d@/:]+$/.test(value) && /\p{L}/u.test(value));
    const isCodes = values.every((value) => /^([a-z]{2}(-[A-Za-z]+)?|[A-Z])$/.test(value));
    return isWords && !isCodes && (values.length === 1 || new Set(values).size > 1);
  };
  const first = Array.from({ length: width }, (_, column) => column).find(isName);
  if (first === undefined) return [];
  const isWhole = valuesOf(first).every((value) => value.includes(' '));
  return !isWhole && isName(first + 1) ? [first, first + 1] : [first];
}
