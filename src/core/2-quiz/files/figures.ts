import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { percentDecode } from '#platform/signing/percent-encoding.ts';
import { mapInTurns, slicesOf } from '#platform/timing/turns.ts';
import type { Figure } from '../quizzes/quiz.ts';
import type { QuizFiles } from './collect.ts';

const MEDIA_TYPES = new Map([
  ['.png', 'image/png'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.gif', 'image/gif'],
  ['.webp', 'image/webp'],
  ['.svg', 'image/svg+xml'],
]);

const FIGURE_ADDRESS = /FIG_DIR\/(.{1,255}?\.(?:png|jpe?g|gif|webp|svg))/gi;

/** The media type of a file that may be shown as a figure. */
export function figureType(path: string): string | undefined {
  return MEDIA_TYPES.get(posix.extname(path).toLowerCase());
}

export function digestOf(content: Buffer | string): string {
  return createHash('sha256').update(content).digest('hex');
}

/** The same digest, for a file that is too large to hash in one go. */
export async function digestInTurns(content: Buffer): Promise<string> {
  const hash = createHash('sha256');
  await mapInTurns(slicesOf(content), (slice) => hash.update(slice));
  return hash.digest('hex');
}

/** The images below a quiz's folder, and then those beside it, which its languages share. */
export function figuresOf(files: QuizFiles, prefix: string): Figure[] {
  const parent = prefix.replace(/[^/]+\/$/, '');
  const figures = new Map<string, Figure>();
  for (const folder of [prefix, parent]) {
    for (const [path, content] of files) {
      const name = path.slice(folder.length);
      if (!path.startsWith(folder) || !figureType(path) || figures.has(name)) continue;
      figures.set(name, { name, digest: digestOf(content) });
    }
  }
  return [...figures.values()];
}

/** Replaces each `FIG_DIR/name.png` that is one of the figures with that figure's URL. */
export function linkFigures(
  text: string,
  figures: readonly Figure[],
  urlOf: (figure: Figure) => string,
): string {
  return text.replace(FIGURE_ADDRESS, (address, written: string) => {
    const name = (percentDecode(written) ?? written).normalize('NFC');
    const figure =
      figures.find((candidate) => candidate.name === name) ??
      figures.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
    return figure ? urlOf(figure) : address;
  });
}
