import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { Archive } from '#quiz/import/archive.ts';
import { openFile, readBanks } from '#quiz/import/formats.ts';
import { IMPORT_LIMITS } from '#quiz/import/limits.ts';
import { AIKEN, GIFT, MOODLE, qti, SHEET } from '../../../support/foreign-files.ts';

const zipOf = (files: Record<string, string>) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)]))),
  );

const banksIn = async (content: string | Buffer, encoding?: string) =>
  readBanks(await openFile('export.dat', Buffer.from(content)), encoding);

const contentsOf = (banks) => banks.flatMap(({ entries }) => entries.map(({ content }) => content));

describe.each(Object.entries({ MOODLE, GIFT, AIKEN, SHEET, QTI: qti('Capitals') }))(
  '%s',
  (_, text) => {
    test('is told by its content, however it was saved', async () => {
      const clean = contentsOf(await banksIn(text));
      expect(clean).toMatchObject([{ type: 'SingleChoice', text: 'The capital of Perú?' }]);
      const saved = [
        `\ufeff${text.replaceAll('\n', '\r\n')}`,
        `\n\n${text}`,
        text.replaceAll('\n', '\r'),
        iconv.encode(text, 'windows-1252'),
        iconv.encode(text, 'utf-16le', { addBOM: true }),
        iconv.encode(text, 'utf-16be'),
        zipOf({ 'export/QUESTIONS.XML': text, '__MACOSX/._questions.xml': 'x', 'film.mp4': 'x' }),
      ];
      for (const content of saved) expect(contentsOf(await banksIn(content))).toEqual(clean);
    });

    test('is read in a stated encoding', async () => {
      const bytes = iconv.encode(text.replace('Perú', 'Łódź'), 'windows-1250');
      expect(contentsOf(await banksIn(bytes, 'windows-1250'))).toMatchObject([
        { text: 'The capital of Łódź?' },
      ]);
      await expect(banksIn(bytes, 'klingon')).rejects.toThrow(/klingon/);
    });
  },
);

test.each([
  ['QTI 2', '<assessmentItem xmlns="http://www.imsglobal.org/xsd/imsqti_v2p1"/>', /QTI 2/],
  ['a Word document', zipOf({ 'word/document.xml': '<a/>', 'b.xml': '<b/>' }), /Word document/],
  ['XML that is cut short', MOODLE.slice(0, -20), /cut short/],
  ['XML that is nested too deeply', `<quiz>${'<a>'.repeat(100_000)}`, /100 levels/],
  ['a zip that is cut short', zipOf({ 'a.xml': MOODLE }).subarray(0, 100), /not a readable zip/],
])('%s is refused by name', async (_, content, reason) => {
  await expect(banksIn(content)).rejects.toThrow(reason);
});

test('a letter is in no format', async () => {
  expect(await banksIn('Dear colleague,\n\nthe questions will follow.\n')).toEqual([]);
});

test('an entity is neither fetched nor expanded', async () => {
  const doctype = '<!DOCTYPE quiz [<!ENTITY file SYSTEM "file:///a-secret"><!ENTITY a "aaaa">]>';
  const text = MOODLE.replace('<quiz>', `${doctype}<quiz>`).replace('Quito', '&file;&a;');
  const [{ choices }] = contentsOf(await banksIn(text));
  expect(choices[1].text.replaceAll('\\', '')).toBe('&file;&a;');
});

test('a video is never read, and a file past the limit is refused unread', async () => {
  const read = () => Promise.reject(new Error('It was read.'));
  const huge = { size: IMPORT_LIMITS.fileBytes + 1, read };
  const small = { size: GIFT.length, read: () => Promise.resolve(Buffer.from(GIFT)) };
  expect(
    await readBanks(
      new Archive([
        ['a.gift', small],
        ['b.mp4', huge],
      ]),
    ),
  ).toHaveLength(1);
  await expect(readBanks(new Archive([['a.xml', huge]]))).rejects.toThrow(
    '"a.xml" is larger than 64 MB',
  );
});
