// Formats are told by their content, since GIFT and Aiken are often saved as `.txt`.

import { posix } from 'node:path';
import yauzl from 'yauzl';
import { quote } from '../format/problem.ts';
import { isAiken, readAiken } from './aiken.ts';
import { Archive, isZip, zipArchive } from './archive.ts';
import { Bank } from './bank.ts';
import { startOf, textOf } from './decode.ts';
import { isGift, readGift } from './gift/index.ts';
import { unreadableBank } from './limits.ts';
import { readMoodleXml } from './moodle/xml.ts';
import { readQti } from './qti/index.ts';
import { isQuestionSheet, readQuestionSheet } from './sheet/index.ts';
import { readXml, rootNameOf } from './xml.ts';

const FORMAT_NAMES = "Moodle XML, GIFT, Aiken, Canvas's QTI 1.2, or a spreadsheet of questions";

const MOST_NAMED = 20;
const QTI_ROOT = /^(questestinterop|assessment(Item|Test)|qti-assessment-(item|test))$/;
/** In an archive, only such files are opened to see what they are. */
const CANDIDATE = /\.(xml|gift|txt|aiken|csv|tsv|xlsx)$/i;

const OTHER_FILES = [
  ['%PDF', 'It is a PDF. Put its questions into a spreadsheet, or into Aiken text.'],
  ['\x1f\x8b', 'It may be a Moodle backup (.mbz). Export the question bank as Moodle XML instead.'],
  [
    '\xd0\xcf\x11\xe0',
    'It is an old Office file. Save a workbook as .xlsx or CSV, and a document as plain text.',
  ],
] as const;

const OTHER_ARCHIVES = [
  ['word/document.xml', 'It is a Word document. If it holds GIFT or Aiken, save it as plain text.'],
  ['moodle_backup.xml', 'It is a Moodle backup. Export the question bank as Moodle XML instead.'],
  ['content.xml', 'It is an OpenDocument file. Save it as .xlsx or CSV.'],
] as const;

type Reader = (
  file: { path: string; bytes: Buffer; encoding?: string },
  bank: Bank,
) => Promise<void>;

/** The file, or the files in it if it is a zip and no workbook. */
export async function openFile(name: string, bytes: Buffer): Promise<Archive> {
  const zip =
    isZip(bytes) && (await zipArchive(yauzl.fromBufferPromise(bytes, { decodeStrings: false })));
  return zip && !holdsWorkbook(zip) ? zip : Archive.of(new Map([[name, bytes]]));
}

export function holdsWorkbook(zip: Archive): boolean {
  return zip.find('xl/workbook.xml') !== undefined;
}

/** A quick look at a file that is no zip: whether it is worth a worker's time. */
export async function looksImportable(bytes: Buffer): Promise<boolean> {
  return QTI_ROOT.test(rootNameOf(startOf(bytes)) ?? '') || (await readerOf(bytes)) !== undefined;
}

/** What to do with a file that is in none of the formats. */
export function adviceOn(bytes: Buffer): string {
  const [, advice] =
    OTHER_FILES.find(([start]) => bytes.toString('latin1', 0, 8).startsWith(start)) ?? [];
  return advice ?? `It is not ${FORMAT_NAMES}.`;
}

/** Its quizzes and banks. Empty if it is in none of the formats. */
export async function readBanks(archive: Archive, encoding?: string): Promise<Bank[]> {
  const isAlone = archive.paths.length === 1;
  const [, advice] = OTHER_ARCHIVES.find(([path]) => !isAlone && archive.find(path)) ?? [];
  if (advice) throw unreadableBank(advice);
  const course = await readQti(archive, encoding);
  if (course) return course;

  const banks: Bank[] = [];
  const unread: string[] = [];
  for (const path of archive.paths.filter((each) => isAlone || CANDIDATE.test(each))) {
    const bytes = (await archive.read(path)) ?? Buffer.alloc(0);
    const read = await readerOf(bytes);
    const bank = new Bank(posix.basename(path).replace(/\.\w+$/, ''));
    await read?.({ path, bytes, encoding }, bank);
    if (read) banks.push(bank);
    else unread.push(path);
  }
  for (const path of unread.slice(0, MOST_NAMED))
    banks[0]?.notes.add(`The file ${quote(path)} is left out. It is not ${FORMAT_NAMES}.`);
  return banks;
}

async function readerOf(bytes: Buffer): Promise<Reader | undefined> {
  const start = isZip(bytes) ? '' : startOf(bytes);
  if (rootNameOf(start) === 'quiz')
    return ofText(async (text, bank) => readMoodleXml(await readXml(text), bank));
  if (isAiken(start)) return ofText(readAiken);
  // A spreadsheet's header is surer than the braces of GIFT, which its cells may hold too.
  if (await isQuestionSheet(bytes))
    return ({ encoding }, bank) => readQuestionSheet(bytes, bank, encoding);
  return isGift(start) ? ofText(readGift) : undefined;
}

function ofText(read: (text: string, bank: Bank) => Promise<void>): Reader {
  return async ({ path, bytes, encoding }, bank) => read(await textOf(path, bytes, encoding), bank);
}
