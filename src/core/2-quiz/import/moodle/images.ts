import { posix } from 'node:path';
import { percentDecode } from '#platform/signing/percent-encoding.ts';
import type { FindImage } from '../text/prose.ts';
import type { XmlElement } from '../xml.ts';

/** Each file by its path, and by its bare name. A text may cite thousands. */
const indexes = new WeakMap<XmlElement, Map<string, () => Buffer>>();

const tidy = (path: string): string => posix.join('/', path).normalize('NFC');

/** One name can mean two images, so a text's own files come before its question's others. */
export function imagesOf(element: XmlElement | undefined, question: XmlElement): FindImage {
  return (src) => {
    if (/^(https?:)?\/\//i.test(src)) return undefined;
    const cited = src.replace(/^@@PLUGINFILE@@/, '').replace(/\?[^]*/, '');
    const paths = [percentDecode(cited) ?? cited, cited].map(tidy);
    const names = [...paths, ...paths.map((path) => posix.basename(path))];
    const found = [element ?? question, question].flatMap((holder) =>
      names.flatMap((name) => filesIn(holder).get(name) ?? []),
    );
    return found[0]?.();
  };
}

function filesIn(holder: XmlElement): Map<string, () => Buffer> {
  const known = indexes.get(holder);
  if (known) return known;
  const index = new Map<string, () => Buffer>();
  for (const file of holder.descendants('file').reverse()) {
    const path = tidy(`${file.attributes.path ?? ''}/${file.attributes.name ?? ''}`);
    let bytes: Buffer | undefined;
    const read = (): Buffer => (bytes ??= Buffer.from(file.text, 'base64'));
    index.set(path, read).set(posix.basename(path), read);
  }
  indexes.set(holder, index);
  return index;
}
