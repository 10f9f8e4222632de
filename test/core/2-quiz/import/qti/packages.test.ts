import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '#platform/errors.ts';
import { readQti } from '#quiz/import/qti/index.ts';
import { imported } from '../../../../support/importing.ts';
import { archiveOf, cites, earns, is, item, list, quiz } from './canvas.ts';

const essay = (title, text = 'Discuss.') => item('essay', { title, text });
const bank = (ident, ...titles) =>
  `<questestinterop><objectbank ident="${ident}" title="${ident}">${titles.map((title) => essay(title)).join('')}</objectbank></questestinterop>`;
const group = (from, pick = 1) =>
  `<section title="Draw"><selection_ordering><selection><sourcebank_ref>${from}</sourcebank_ref><selection_number>${pick}</selection_number><selection_extension><points_per_item>2.5</points_per_item></selection_extension></selection></selection_ordering></section>`;

const COURSE = {
  'a/b/non_cc_assessments/g1.xml.qti': quiz(
    essay(
      'Leaf',
      '<img src="$IMS-CC-FILEBASE$/My%20Media/leaf.png?canvas_download=1"><img src="$IMS-CC-FILEBASE$/talk.mp4">',
    ) +
      group('drawn') +
      group('drawn') +
      group('elsewhere') +
      '<bankentry_item sourcebank_ref="cited" item_ref="D" points_possible="4"/>',
    'g1',
  ),
  'a/b/g1/assessment_qti.xml': quiz(essay('Leaf'), 'g1'),
  'a/b/g1/assessment_meta.xml':
    '<quiz><title>Plants</title><description>&lt;b&gt;Read&lt;/b&gt;</description><time_limit>20</time_limit><allowed_attempts>1</allowed_attempts><access_code>sesame</access_code></quiz>',
  'a/b/non_cc_assessments/drawn.xml.qti': bank('drawn', 'A', 'B', 'C'),
  'a/b/non_cc_assessments/cited.xml.qti': bank('cited', 'D', 'E'),
  'a/b/web_resources/My Media/leaf.png': Buffer.from('89504e470d0a1a0a', 'hex'),
  'a/b/web_resources/talk.mp4': 'video',
  'a/b/web_resources/data.xml': '<data/>',
};

test('a course gives each quiz once, and each bank that has more to give', async () => {
  const banks = await readQti(archiveOf(COURSE));
  expect(banks.map(({ title }) => title)).toEqual(['Plants', 'cited']);
  expect(banks[0].entries).toMatchObject([
    { name: 'Leaf' },
    { pick: 2, score: 2.5 },
    { name: 'D', score: 4 },
  ]);
  const { report, files } = await imported(banks[0]);
  expect(String(files.get('quiz.yml'))).toContain('**Read**');
  expect(files.has('images/leaf.png')).toBe(true);
  expect(report.skipped).toEqual([
    { name: 'Draw', reason: expect.stringContaining('"elsewhere"') },
  ]);
  expect(report.notes[0]).toMatch(/20 minutes; 1 attempt; an access code/);
  expect(JSON.stringify(report)).not.toContain('sesame');
});

test("a course's other files are never read, and those that are give the same quizzes", async () => {
  const whole = archiveOf(COURSE);
  const banks = await readQti(whole);
  expect(whole.paths.filter((path) => !whole.used.has(path))).toEqual([
    'a/b/web_resources/data.xml',
    'a/b/web_resources/talk.mp4',
  ]);
  const used = Object.fromEntries([...whole.used].map((path) => [path, COURSE[path]]));
  const summary = ({ title, entries, skipped, notes, figures }) => [
    title,
    entries,
    skipped,
    notes,
    figures.files,
  ];
  expect((await readQti(archiveOf(used))).map(summary)).toEqual(banks.map(summary));
});

test('one file is read whatever its name and encoding', async () => {
  const bytes = Buffer.from(`\ufeff${quiz(essay('Café'))}`, 'utf16le');
  expect((await readQti(archiveOf({ 'export.txt': bytes })))[0].entries[0].name).toBe('Café');
});

test('what holds no QTI is left to other readers', async () => {
  expect(await readQti(archiveOf({ 'moodle.xml': '<quiz/>', 'a.png': 'x' }))).toBeUndefined();
});

test.each([
  ['<assessmentItem/>', /QTI 2.*QTI 1\.2/],
  ['<qti-assessment-item/>', /QTI 3.*QTI 1\.2/],
  [
    '<manifest><resource type="imsqti_xmlv1p2"><file href="g/g.xml"/></resource></manifest>',
    /g\/g\.xml/,
  ],
  ['<questestinterop><item>', /a\.xml.*cut short/],
])('%s is refused with its cause', async (content, cause) => {
  await expect(readQti(archiveOf({ 'a.xml': content }))).rejects.toThrow(cause);
});

test('a damaged file is read or refused, and no question fails without a reason', async () => {
  const pieces = quiz(
    item('matching', { responses: list('a', ['x', 'y'], { prompt: 'p' }), key: cites('a', 0) }) +
      item('multiple_dropdowns', {
        text: '[a]',
        responses: list('a', ['x', 'y']),
        key: cites('a', 1),
      }) +
      item('numerical', { key: earns(`${is('2')}<vargt>1</vargt><varlte>3</varlte>`) }) +
      group('none'),
  ).split(/(?=<)|(?<=>)/);
  const edit = fc.tuple(
    fc.nat(pieces.length - 1),
    fc.constantFrom('', '-1', '1e999', '__proto__', '[', ...pieces),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 6 }), async (edits) => {
      const damaged = Object.assign([...pieces], Object.fromEntries(edits)).join('');
      const banks = await readQti(archiveOf({ 'a.xml': damaged })).catch((error) => {
        expect(error).toBeInstanceOf(Refusal);
      });
      for (const { reason } of (banks ?? []).flatMap(({ skipped }) => skipped))
        expect(reason).not.toMatch(/could not be read/);
    }),
    { seed: 1, numRuns: 150 },
  );
});
