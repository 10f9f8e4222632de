import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readRoster } from '../../src/core/batches/roster.ts';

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
] as const)('a roster with %s reads like a clean one', ([, content]) => {
  expect(read(content).map(({ fields }) => fields)).toEqual(STUDENTS);
});

test('a row keeps the number of its line', () => {
  expect(read('Title\n\nemail,name\n\na@x,"Two\nlines"\nb@x').map(({ line }) => line)).toEqual([
    5, 7,
  ]);
});

test.for([
  ['name\nAnn', /header with a column "email"/],
  ['email\n"a@x\nb@x', /quotation mark from line 2/],
  ['PK\x03\x04', /workbook/],
  [`email\n${'a@x\n'.repeat(50_001)}`, /at most 50000/],
] as const)('a roster that cannot be read says why %#', ([content, cause]) => {
  expect(() => read(content)).toThrow(cause);
});

test('any names survive any separator', () => {
  const name = fc.stringMatching(/^[A-Zé"][a-z,;|"']{0,8}$/);
  fc.assert(
    fc.property(fc.array(name), fc.constantFrom(',', ';', '\t', '|'), (names, delimiter) => {
      const file = stringify([['name', 'email'], ...names.map((each) => [each, 'a@x'])], {
        delimiter,
      });
      expect(read(file).map(({ fields }) => fields.first_name)).toEqual(names);
    }),
  );
});
