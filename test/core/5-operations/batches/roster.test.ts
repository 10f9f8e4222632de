import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText } from '#platform/files/decode-text.ts';
import { recordsOf } from '#platform/tables/csv-records.ts';
import { readRoster } from '#operations/batches/roster.ts';
import { countTurns } from '../../../support/turns.ts';

const STUDENTS = [
  { email: 'a@example.org', first_name: 'Núria, “N”', institute_attempt_id: '007' },
  { email: 'b@example.org', first_name: 'B' },
];
const CLEAN =
  'email,first_name,institute_attempt_id\na@example.org,"Núria, “N”",007\nb@example.org,B,\n';
const SEMICOLONS =
  'E-Mail;Notes;First Name;Attempt ID\na@example.org;x,y;Núria, “N”;007\nb@example.org;;B\n';
const read = (content: string | Buffer) => readRoster(Buffer.from(content));

test.for([
  ['commas', CLEAN],
  ['semicolons, other headings and another column', SEMICOLONS],
  ['tabs in UTF-16', iconv.encode(SEMICOLONS.replaceAll(';', '\t'), 'utf-16le', { addBOM: true })],
  ['Windows-1252 and CRLF', iconv.encode(SEMICOLONS.replaceAll('\n', '\r\n'), 'windows-1252')],
  [
    'a title, a hint and empty rows',
    `\ufeffsep=;\nClass "A, by email\n;;;\n${SEMICOLONS.replaceAll('\n', '\n\n ; ;\n')}`,
  ],
  ['a contact line above it', `Email:,teacher@example.org\n${CLEAN}`],
  ['its header again', CLEAN.replace('\nb@', '\nEmail,Name\nb@')],
  ['headings for values', SEMICOLONS.replace('x,y', 'Email').replace(';;B', ';Mail;B')],
  ['a Spanish heading', CLEAN.replace('email', 'Dirección de correo')],
  ['a Catalan heading', CLEAN.replace('email', 'Adreça electrònica')],
  ['links', CLEAN.replace('a@', 'mailto:a@').replace('org,B', 'org.,B')],
  [
    'recipients',
    CLEAN.replace('a@example.org', 'Núria <a@example.org>').replace('org,B', 'org;,B'),
  ],
  [
    'padded and formula cells',
    CLEAN.replace('007', ' ="007"').replace(',B', ',\u00a0B ').replace(',"N', ', "N'),
  ],
] as const)('a roster with %s reads like a clean one', async ([, content]) => {
  expect((await read(content)).map(({ fields }) => fields)).toEqual(STUDENTS);
});

test('a row keeps the number of its line', async () => {
  expect(
    (await read('Title\n\nemail,name\n\na@x,"Two\nlines"\nb@x')).map(({ line }) => line),
  ).toEqual([5, 7]);
});

test.for([
  ['name\nAnn', /header with a column "email"/],
  ['email\n"a@x\nb@x', /quotation mark from line 2/],
  [`email\n"a@x\n${'b@x\n'.repeat(30_000)}`, /from line 2 on is not closed within 100000/],
  [`email\na@x\n${','.repeat(100_001)}`, /Line 3 is longer than 100000/],
  [`email\n${'\r\n'.repeat(99_998)}\x01`, /control character.*line 100000,/],
  ['PK\x03\x04', /workbook/],
  [`email\n${'a@x\n'.repeat(50_001)}`, /at most 50000/],
] as const)('a roster that cannot be read says why %#', async ([content, cause]) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test('any names survive any separator', async () => {
  const name = fc.stringMatching(/^[A-Zé"][a-z,;|"']{0,8}$/);
  await fc.assert(
    fc.asyncProperty(
      fc.array(name),
      fc.constantFrom(',', ';', '\t', '|'),
      async (names, delimiter) => {
        const file = stringify([['name', 'email'], ...names.map((each) => [each, 'a@x'])], {
          delimiter,
        });
        expect((await read(file)).map(({ fields }) => fields.first_name)).toEqual(names);
      },
    ),
  );
});

test.for(['', ',,,,', '"","",""'])(
  'a million rows of %j leave other requests their turns',
  async (row) => {
    const { result, turns } = await countTurns(() =>
      read(`${CLEAN}${`${row}\r\n`.repeat(1_000_000)}c@example.org`),
    );
    expect(result.map(({ fields }) => fields)).toEqual([...STUDENTS, { email: 'c@example.org' }]);
    expect(result[2].line).toBe(1_000_004);
    expect(turns).toBeGreaterThan(1);
  },
);

test('records that are read one by one are those of the whole text', () => {
  const unit = fc.constantFrom('"', '""', ',', '\t', '\n', ' ', 'a', 'long'.repeat(20));
  const options = {
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    record_delimiter: '\n',
  };
  const filled = (readAll: () => string[][]) => {
    try {
      return readAll()
        .map((cells) => cells.map((cell) => cell.trim()))
        .filter((cells) => cells.some(Boolean));
    } catch {
      return 'unreadable';
    }
  };
  fc.assert(
    fc.property(
      fc.string({ unit, maxLength: 20, size: 'max' }),
      fc.constantFrom(',', '\t'),
      (text, delimiter) => {
        const records = () => [...recordsOf(text, delimiter, { line: 1, offset: 0 })];
        expect(filled(() => records().map(({ cells }) => cells))).toEqual(
          filled(() => parse(text, { ...options, delimiter })),
        );
      },
    ),
    { numRuns: 2000 },
  );
});

test('a long text reads the same wherever its pieces meet', () => {
  const unit = fc.constantFrom('\r', '\n', 'é', '😀', 'a');
  const encoding = fc.constantFrom('utf-8', 'utf-16le', 'utf-16be');
  fc.assert(
    fc.property(fc.string({ unit }), fc.nat(12), encoding, (end, short, encoding) => {
      const start = 'a'.repeat(2 ** 16 - short);
      const text = decodeText(iconv.encode(start + end, encoding, { addBOM: true }));
      expect(text.slice(start.length)).toBe(end.replace(/\r+\n|\r/g, '\n'));
    }),
  );
});
