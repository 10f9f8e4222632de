import { posix } from 'node:path';
import { percentDecode } from '#platform/signing/percent-encoding.ts';
import type { Archive } from '../archive.ts';
import type { FindImage } from '../text/prose.ts';

const FILE_BASE = /^(\$|%24)IMS[-_]CC[-_]FILEBASE(\$|%24)/i;
/** Whatever an `<img>` names, a video is never read. */
const IMAGE_NAME = /(\.(png|jpe?g|jfif|gif|webp|svg|bmp|tiff?|heic|avif|[ew]mf)|(^|\/)[^./]+)$/i;

/** Gives the finder for the images that the document at a path cites. Each file is read once. */
export function imageFinders(archive: Archive): (documentPath: string) => FindImage {
  const images = new Map<string, Buffer | undefined>();
  return (documentPath) => async (src) => {
    const path = placesOf(src, posix.dirname(documentPath))
      .map((place) => archive.find(place))
      .find((found) => found && IMAGE_NAME.test(found));
    if (path === undefined) return undefined;
    if (!images.has(path)) images.set(path, await archive.read(path));
    return images.get(path);
  };
}

function placesOf(src: string, folder: string): string[] {
  if (/^([a-z]+:|\/\/)/i.test(src)) return [];
  const [written = ''] = src.trim().replace(FILE_BASE, '').split('?');
  const names = [percentDecode(written), written, percentDecode(written.replaceAll('+', ' '))];
  return ['../web_resources', '..', 'web_resources', '.'].flatMap((base) =>
    names.flatMap((name) => (name ? posix.join(folder, base, name) : [])),
  );
}
