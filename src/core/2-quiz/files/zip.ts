import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { invalid, messageOf, Refusal } from '#platform/errors.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { badPath, FileCollector, type QuizFiles, tooLarge } from './collect.ts';

const UTF8_NAME_FLAG = 0x800;
const FILE_TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;

/** Folders and clutter are entries too, so a zip may have more of them than a quiz has files. */
const MOST_ENTRIES = QUIZ_LIMITS.files * 5;

export async function unzipQuiz(archive: Buffer): Promise<QuizFiles> {
  const collector = new FileCollector();
  try {
    const zip = await yauzl.fromBufferPromise(archive, { decodeStrings: false });
    if (zip.entryCount > MOST_ENTRIES) throw tooLarge(`${MOST_ENTRIES} entries in its zip`);

    for await (const entry of zip.eachEntry()) {
      const path = pathInZip(entry);
      if (path.endsWith('/')) continue;
      await collector.add(path, entry.uncompressedSize, () => extractFromZip(zip, entry, path));
    }
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const message = `The quiz is not a readable zip file: ${messageOf(error)}`;
    throw invalid('bad_zip', message);
  }
  return collector.files;
}

export function pathInZip({
  generalPurposeBitFlag,
  fileNameRaw,
  extraFields,
}: yauzl.Entry): string {
  // macOS writes names in UTF-8 without setting the flag that says so.
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_NAME_FLAG : 0);
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

export async function extractFromZip(
  zip: yauzl.ZipFile,
  entry: yauzl.Entry,
  path: string,
): Promise<Buffer> {
  if (((entry.externalFileAttributes >>> 16) & FILE_TYPE_BITS) === SYMBOLIC_LINK) {
    throw badPath(path, 'is a link, and a zip must hold the file itself');
  }
  if (entry.isEncrypted()) throw new Error(`${path} is protected by a password.`);

  // yauzl stops an entry that inflates past its stated size, but leaves the checksum to us.
  const stream = await zip.openReadStreamPromise(entry);
  const content = Buffer.concat((await stream.toArray()) as Buffer[]);
  if (crc32(content) !== entry.crc32) throw new Error(`${path} is damaged.`);
  return content;
}
