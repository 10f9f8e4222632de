import { posix } from 'node:path';
import type yauzl from 'yauzl';
import { messageOf, Refusal } from '#platform/errors.ts';
import { isClutter, type QuizFiles } from '../files/collect.ts';
import { extractFromZip, pathInZip } from '../files/zip.ts';
import { quote } from '../format/problem.ts';
import { IMPORT_LIMITS, unreadableBank } from './limits.ts';

export interface Entry {
  size: number;
  read(): Promise<Buffer>;
}

/** What a teacher has brought: a zip, a folder or one file. It reads only what is asked for, since a course's export also holds its videos. */
export class Archive {
  /** With `/`, and without clutter. */
  readonly paths: string[];
  /** Those that have been read. */
  readonly used = new Set<string>();
  readonly #entries = new Map<string, Entry>();
  readonly #byFolded = new Map<string, string>();
  #readBytes = 0;

  constructor(entries: Iterable<[string, Entry]>) {
    for (const [given, entry] of entries) {
      const path = tidyPath(given);
      if (path.split('/').some(isClutter)) continue;
      this.#entries.set(path, entry);
      this.#byFolded.set(path.toLowerCase(), path);
    }
    this.paths = [...this.#entries.keys()].sort();
  }

  static of(files: QuizFiles): Archive {
    const entryOf = (bytes: Buffer): Entry => ({
      size: bytes.length,
      read: () => Promise.resolve(bytes),
    });
    return new Archive([...files].map(([path, bytes]) => [path, entryOf(bytes)]));
  }

  /** The path as the archive spells it, whatever its letter case. */
  find(path: string): string | undefined {
    const wanted = tidyPath(path);
    return this.#entries.has(wanted) ? wanted : this.#byFolded.get(wanted.toLowerCase());
  }

  /** Undefined if there is no such file. */
  async read(wanted: string): Promise<Buffer | undefined> {
    const path = this.find(wanted) ?? '';
    const entry = this.#entries.get(path);
    if (!entry) return undefined;
    const { fileBytes, readBytes } = IMPORT_LIMITS;
    if (entry.size > fileBytes)
      throw unreadableBank(
        `${quote(path)} is larger than ${fileBytes / 2 ** 20} MB. Export fewer questions at a time.`,
      );
    if (!this.used.has(path)) this.#readBytes += entry.size;
    if (this.#readBytes > readBytes)
      throw unreadableBank(
        `Its questions and images take more than ${readBytes / 2 ** 20} MB. Export fewer at a time.`,
      );
    this.used.add(path);
    return entry.read();
  }
}

function tidyPath(path: string): string {
  return posix.normalize(path.normalize('NFC').replaceAll('\\', '/')).replace(/^\/+/, '');
}

export function isZip(bytes: Buffer): boolean {
  return bytes.toString('hex', 0, 4) === '504b0304';
}

/** `opening` is of a zip whose names yauzl leaves undecoded. */
export async function zipArchive(opening: Promise<yauzl.ZipFile>): Promise<Archive> {
  const refuse = (error: unknown): never => {
    throw error instanceof Refusal
      ? error
      : unreadableBank(`It is not a readable zip file: ${messageOf(error)}`);
  };
  const entries: [string, Entry][] = [];
  try {
    const zip = await opening;
    if (zip.entryCount > IMPORT_LIMITS.entries)
      throw unreadableBank(`The zip has more than ${IMPORT_LIMITS.entries} entries.`);
    for await (const entry of zip.eachEntry()) {
      const path = pathInZip(entry);
      const read = (): Promise<Buffer> => extractFromZip(zip, entry, path).catch(refuse);
      if (!path.endsWith('/')) entries.push([path, { size: entry.uncompressedSize, read }]);
    }
  } catch (error) {
    refuse(error);
  }
  return new Archive(entries);
}
