import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readRoster } from '#operations/batches/roster.ts';
import { countTurns } from '../../../support/turns.ts';
import { xlsx } from '../../../support/workbooks.ts';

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

const people = async (content: string | Buffer, options = {}) =>
  (await readRoster(Buffer.from(content), options)).map(
    ({ fields }) => `${fields.first_name ?? '?'} <${fields.email ?? '?'}>`,
  );
const BOTH = ['Ann Lee <a@x.org>', 'Bo Wu <b@x.org>'];

test.for([
  'First name,Last name,Email\nAnn,Lee,a@x.org\nBo,Wu,b@x.org',
  'Surname;Name;E-mail\nLee;Ann;a@x.org\nWu;Bo;b@x.org',
  'Name,Last name,Email\nAnn Lee,Lee,a@x.org\nBo Wu,Wu,b@x.org',
  'Nom;Prénom;Courriel\nLee;Ann;a@x.org\nWu;Bo;b@x.org',
  'Apellidos,Nombre,Correo\nLee,Ann,a@x.org\nWu,Bo,b@x.org',
  'Student Name,Parent Email,Student Email\nAnn Lee,p@x.org,a@x.org\nBo Wu,q@x.org,b@x.org',
  'Class 7\nName of the student,Guardian,Contact\nAnn Lee,p@x.org,a@x.org\nBo Wu,,b@x.org',
  'Name,Email,Login\nAnn Lee,,a@x.org\nBo Wu,,b@x.org',
  'a@x.org,Ann Lee\nb@x.org,Bo Wu',
  '1;Ann;Lee;a@x.org\n2;Bo;Wu;b@x.org',
  'Ann Lee\ta@x.org\nBo Wu\tb@x.org',
  'Ann Lee <a@x.org>\nBo Wu <b@x.org>',
  'email,name,notes\na@x.org,Ann Lee,"Write to\np@x.org"\nb@x.org,Bo Wu,',
  // Moodle's participants.
  '\ufeff"First name","Last name","ID number","Email address",Groups\nAnn,Lee,,a@x.org,"A, B"\nBo,Wu,7,b@x.org,',
  // Canvas's gradebook.
  `Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (41),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"Lee, Ann",11,s1,a@x.org,Physics,9.00,90
"Wu, Bo",12,s2,b@x.org,Physics,,
"Student, Test",13,,${'3f'.repeat(20)},Physics,,`,
])('whole names and emails are found in %j', async (content) => {
  expect(await people(content)).toEqual(BOTH);
});

test('a bare list of addresses loses none, and a student without one keeps their row', async () => {
  expect(await people('a@x.org\nb@x.org')).toEqual(['? <a@x.org>', '? <b@x.org>']);
  expect(await people('Ann Lee,\nBo Wu,b@x.org')).toEqual(['Ann Lee <?>', BOTH[1]]);
  expect(await people('Ann Lee,a.x.org\nBo Wu,b@x.org')).toEqual(['Ann Lee <a.x.org>', BOTH[1]]);
  expect(await people('Student,ID,SIS Login ID\n"Lee, Ann",1,\n"Wu, Bo",2,b@x.org')).toEqual([
    'Ann Lee <?>',
    BOTH[1],
  ]);
});

test.for([
  ['email,name\nb@x,"Bo\nc@x,Cy\nd@x,"Di"\ne@x,Ed', /quotation mark on line 2/],
  ['email,name\nb@x,"Bo\nc@x,Cy\nd@x,Di"\ne@x,Ed', /quotation mark on line 2/],
  ['name;email\nAl;a@x\n"Bo;b@x\nDi";d@x', /quotation mark on line 3/],
  ['"Bo,b@x\nCy,c@x\n"Di",d@x\nEd,e@x', /quotation mark on line 1/],
  ['Ann,a@x.org,p@x.org', /Columns 2 and 3 hold different addresses/],
  [iconv.encode('email,name\na@x,Jiří', 'windows-1250'), /windows-1250.*line 2.*"encoding"/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls workbook/],
  ['PK\x03\x04mimetypeapplication/vnd.oasis.opendocument.spreadsheet', /\.ods workbook/],
] as const)('a roster that would be misread is refused %#', async ([content, cause]) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test('a language may be named', async () => {
  const names = [
    'Spanish',
    'español',
    'CATALÀ',
    'Inglés',
    'हिन्दी',
    'English (en)',
    'pt-BR',
    'Elvish',
  ];
  const rows = await read(`email,language\n${names.map((name) => `a@x,${name}`).join('\n')}`);
  expect(rows.map(({ fields }) => fields.lang).join()).toBe('es,es,ca,en,hi,en,pt-BR,Elvish');
});

test('a workbook gives its one list of people, or the sheet that is named', async () => {
  const list = [['Class 7'], [], ['Name', 'Email'], ['Ann Lee', 'a@x.org'], ['Bo Wu', 'b@x.org']];
  const notes = [['Ask', 'office@x.org']];
  expect(await people(xlsx({ Notes: notes, Class: list }))).toEqual(BOTH);
  const two = xlsx({ Staff: [['Email'], ['t@x.org']], Class: list });
  await expect(read(two)).rejects.toThrow(/"Staff", "Class" all list people/);
  expect(await people(two, { sheet: 'class' })).toEqual(BOTH);
});
