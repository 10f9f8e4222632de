import { json } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { messageOf, SetupError } from '#platform/errors.ts';
import { Manifest, MANIFEST } from './format.ts';

export interface Archive {
  manifest: Manifest;
  /** Throws at its end if the entry is damaged. */
  read(name: string): AsyncIterable<Buffer>;
  close(): void;
}

export async function openArchive(path: string): Promise<Archive> {
  const unreadable = (cause: string): SetupError =>
    new SetupError(`${path} is not a whole backup of Gradeline: ${cause}`);
  const entries = new Map<string, yauzl.Entry>();
  const zip = await yauzl.openPromise(path, { autoClose: false }).catch((error: unknown) => {
    throw unreadable(messageOf(error));
  });

  async function* read(name: string): AsyncIterable<Buffer> {
    const entry = entries.get(name);
    if (!entry) throw new Error(`it lacks ${name}.`);
    let checksum = 0;
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error(`${name} is damaged.`);
  }

  try {
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);
    const manifest = Manifest.safeParse(await json(read(MANIFEST))).data;
    if (!manifest) throw new Error('this release cannot read its manifest.');
    return { manifest, read, close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw unreadable(messageOf(error));
  }
}
