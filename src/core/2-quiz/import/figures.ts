import { digestOf } from '../files/figures.ts';
import { FileNames } from './file-names.ts';

const SIGNATURES = [
  ['png', /^\x89PNG/],
  ['jpg', /^\xff\xd8\xff/],
  ['gif', /^GIF8/],
  ['webp', /^RIFF.{4}WEBP/s],
  ['svg', /<svg[\s>]/],
] as const;

/** The images of one quiz. Equal ones share a file, and different ones never do. */
export class Figures {
  readonly files = new Map<string, Buffer>();
  readonly #pathsByDigest = new Map<string, string>();
  readonly #names = new FileNames();

  /** The address for a text, or undefined if no browser shows this kind of file. */
  add(name: string, bytes: Buffer): string | undefined {
    const start = bytes.toString('latin1', 0, 4096);
    const [extension] = SIGNATURES.find(([, signature]) => signature.test(start)) ?? [];
    if (!extension) return undefined;
    const digest = digestOf(bytes);
    const path =
      this.#pathsByDigest.get(digest) ??
      `images/${this.#names.next(name.replace(/\.\w+$/, ''), 'image')}.${extension}`;
    this.#pathsByDigest.set(digest, path);
    this.files.set(path, bytes);
    return `FIG_DIR/${path}`;
  }
}
