import { invalid, type Refusal } from '#platform/errors.ts';

const MB = 2 ** 20;

/** Stated in docs/import.md. */
export const IMPORT_LIMITS = {
  /** One file of questions, or one image. An archive's other files are never read. */
  fileBytes: 64 * MB,
  /** All that is read of one archive, unpacked. */
  readBytes: 256 * MB,
  entries: 100_000,
  questions: 20_000,
  xmlElements: 1_500_000,
  depth: 100,
  /** One text's HTML, without the images in it. */
  htmlLength: 200_000,
} as const;

/** The whole file cannot be read. Its message says why, and what to do. */
export function unreadableBank(message: string): Refusal {
  return invalid('bad_import', message);
}

/** One question cannot be carried over. Its message is the reason that the teacher reads. */
export class Unsupported extends Error {}
