import { StringDecoder } from 'node:string_decoder';
import { crc32 } from 'node:zlib';
import { Parser } from 'htmlparser2';
import yauzl from 'yauzl';
import { messageOf } from '../errors.ts';
import { Turn } from '../timing/turns.ts';
import { TABLE_LIMITS, UnreadableTable } from './table.ts';

const DEEPEST = 50;
const LONGEST_TOKEN = 4 * TABLE_LIMITS.rowLength;

/** A formatted column leaves a million of these, which the parser would take long over. */
const EMPTY_ROW = /<row r="\d+"[^<>]*(?:\/>|>(?:<c [^<>]*\/>)*<\/row>)/g;

export type Attributes = Partial<Record<string, string>>;

/** Names have lost their namespace's prefix. */
export interface Listener {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** The XML files of a workbook. Each is read as a stream, so that none is ever held whole. */
export class WorkbookZip {
  readonly #counted = new Set<yauzl.Entry>();
  #bytes = 0;

  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<WorkbookZip> {
    try {
      const zip = await yauzl.fromBufferPromise(bytes);
      if (zip.entryCount > TABLE_LIMITS.zipEntries)
        throw new UnreadableTable(`It is a zip of more than ${TABLE_LIMITS.zipEntries} files.`);
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new WorkbookZip(zip, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async read(path: string, listener: Listener): Promise<void> {
    const steps = this.steps(path, listener);
    while (!(await steps.next()).done);
  }

  /** Pauses after each piece of the file. */
  async *steps(path: string, listener: Listener): AsyncGenerator<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged(`${path.slice(0, 100)} is missing`);
    this.#count(entry);
    const [turn, decoder, xml] = [new Turn(), new StringDecoder(), new XmlStream(listener)];
    let checksum = 0;
    try {
      // yauzl stops an entry that inflates past its stated size, but leaves the checksum to us.
      const stream = await this.zip.openReadStreamPromise(entry);
      for await (const piece of stream as AsyncIterable<Buffer>) {
        checksum = crc32(piece, checksum);
        xml.write(decoder.write(piece).replace(EMPTY_ROW, ''));
        if (turn.isOver) await turn.next();
        yield;
      }
    } catch (error) {
      throw damaged(error);
    }
    if (checksum !== entry.crc32 || !xml.isWhole) throw damaged('a part of it is not whole');
  }

  #count(entry: yauzl.Entry): void {
    if (!this.#counted.has(entry)) this.#bytes += entry.uncompressedSize;
    this.#counted.add(entry);
    if (this.#bytes > TABLE_LIMITS.unpackedBytes)
      throw tooLarge(`${TABLE_LIMITS.unpackedBytes / 2 ** 20} MB when it is unpacked`);
  }
}

class XmlStream {
  readonly #parser: Parser;
  #depth = 0;
  #sinceTag = 0;

  constructor(listener: Listener) {
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    this.#parser = new Parser(
      {
        onopentag: (name, attributes) => {
          if (++this.#depth > DEEPEST) throw damaged('its XML is nested too deeply');
          this.#sinceTag = 0;
          listener.open?.(local(name), attributes);
        },
        ontext: (text) => listener.text?.(text),
        onclosetag: (name) => {
          this.#depth--;
          listener.close?.(local(name));
        },
      },
      { xmlMode: true },
    );
  }

  get isWhole(): boolean {
    return this.#depth === 0;
  }

  write(text: string): void {
    if (this.#sinceTag > LONGEST_TOKEN)
      throw tooLarge(`${TABLE_LIMITS.rowLength} characters in one cell`);
    this.#sinceTag += text.length;
    this.#parser.write(text);
  }
}

export function tooLarge(limit: string): UnreadableTable {
  return new UnreadableTable(
    `The workbook has more than ${limit}. Copy the filled cells into a new one.`,
  );
}

export function damaged(cause: unknown): UnreadableTable {
  return cause instanceof UnreadableTable
    ? cause
    : new UnreadableTable(`The workbook is damaged (${messageOf(cause)}). Save it again.`);
}
