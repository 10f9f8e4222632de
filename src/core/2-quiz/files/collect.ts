import { invalid, Refusal } from '#platform/errors.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { quote } from '../format/problem.ts';

/** A quiz's files, by paths with `/` that stay inside the quiz. */
export type QuizFiles = ReadonlyMap<string, Buffer>;

/** What file managers, editors and version control leave beside a teacher's files. */
export function isClutter(name: string): boolean {
  return name.startsWith('.') || ['__MACOSX', '__pycache__', 'node_modules'].includes(name);
}

/** Gathers files from a folder, a zip or a request, under the same rules and limits. */
export class FileCollector {
  readonly files = new Map<string, Buffer>();
  #bytes = 0;

  /** Calls `read` only if the file is wanted and its `size` is within the limits. */
  async add(givenPath: string, size: number, read: () => Buffer | Promise<Buffer>): Promise<void> {
    const segments = segmentsOf(givenPath);
    if (segments.some(isClutter)) return;
    const path = segments.join('/');
    if (this.files.has(path)) throw badPath(givenPath, 'is given twice');

    this.#bytes += size;
    checkSize(this.files.size + 1, this.#bytes);
    this.files.set(path, await read());
  }
}

export function checkQuizSize(files: QuizFiles): void {
  checkSize(
    files.size,
    [...files.values()].reduce((sum, { length }) => sum + length, 0),
  );
}

function checkSize(count: number, bytes: number): void {
  if (count > QUIZ_LIMITS.files) throw tooLarge(`${QUIZ_LIMITS.files} files`);
  if (bytes > QUIZ_LIMITS.totalBytes)
    throw tooLarge(`${QUIZ_LIMITS.totalBytes / 2 ** 20} MB, unpacked`);
}

/** For a file that is named on purpose, and so is never passed over as clutter. */
export function quizPath(givenPath: string): string {
  const segments = segmentsOf(givenPath);
  if (segments.some(isClutter)) throw badPath(givenPath, 'is that of a hidden file');
  return segments.join('/');
}

function segmentsOf(path: string): string[] {
  if (path.length > QUIZ_LIMITS.pathLength) {
    throw badPath(path, `is longer than ${QUIZ_LIMITS.pathLength} characters`);
  }
  const segments = path
    .normalize('NFC')
    .split(/[/\\]/)
    .filter((segment) => segment !== '' && segment !== '.');

  if (/^([/\\]|[a-z]:[/\\])/i.test(path) || segments.includes('..')) {
    throw badPath(path, 'leads out of the quiz');
  }
  if (segments.length === 0 || path.includes('\0')) throw badPath(path, 'is not a file name');
  return segments;
}

export function badPath(path: string, reason: string): Refusal {
  return invalid('bad_path', `The path ${quote(path)} ${reason}.`);
}

export function tooLarge(limit: string): Refusal {
  return new Refusal('too_large', 'quiz_too_large', `A quiz may hold at most ${limit}.`);
}
