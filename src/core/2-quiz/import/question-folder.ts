import { stringify } from 'yaml';
import { Turn } from '#platform/timing/turns.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import type { RunScripts } from '../scripts/scripts.ts';
import type { Bank, Content, ImportedQuestion, Skipped } from './bank.ts';
import { faultOf } from './check.ts';
import { FileNames } from './file-names.ts';

/** Between double quotes, YAML would read LaTeX's backslashes. */
export const YAML_STYLE = { singleQuote: true, lineWidth: 0, aliasDuplicateObjects: false };

const IMAGE = /FIG_DIR\/(images\/[^)\s]+)/g;

export function questionYaml(content: Content, notes: Iterable<string>): string {
  const remarks = [...notes].map((note) => `# ${note.replace(/[\s\p{Cc}]+/gu, ' ')}\n`).join('');
  return remarks + stringify(content, YAML_STYLE);
}

/** The files of a quiz's questions, which it keeps within a quiz's limits. */
export class QuestionFolder {
  readonly skipped: Skipped[] = [];
  readonly #files = new Map<string, Buffer>();
  readonly #names = new FileNames();
  readonly #fileOf = new Map<Content, string>();
  readonly #turn = new Turn();
  /** With room for `quiz.yml`. */
  #bytes: number = QUIZ_LIMITS.sourceBytes;

  constructor(private readonly bank: Bank) {
    this.#store(this.#imagesIn(bank.statement));
  }

  /** Writes the questions that are sound, and answers with them. */
  async admit(questions: ImportedQuestion[], runScripts: RunScripts): Promise<ImportedQuestion[]> {
    const admitted: ImportedQuestion[] = [];
    for (const question of questions) {
      if (this.#turn.isOver) await this.#turn.next();
      const reason = (await faultOf(question, runScripts)) ?? this.#write(question);
      if (reason === undefined) admitted.push(question);
      else this.skipped.push({ name: question.name, reason });
    }
    return admitted;
  }

  fileOf({ content }: ImportedQuestion): string | undefined {
    return this.#fileOf.get(content);
  }

  finish(outline: string): Map<string, Buffer> {
    return new Map([['quiz.yml', Buffer.from(outline)], ...this.#files]);
  }

  /** Says why not, if there is no room. */
  #write({ name, content, script, notes }: ImportedQuestion): string | undefined {
    const { bank, files, totalBytes, sourceBytes } = QUIZ_LIMITS;
    const file = this.#names.next(name, 'question');
    const yaml = questionYaml(content, notes);
    const own = new Map([[`${file}.yml`, Buffer.from(yaml)]]);
    if (script) own.set(`${file}.py`, Buffer.from(script));
    if ([...own.values()].some(({ length }) => length > sourceBytes))
      return `It takes more than ${sourceBytes / 2 ** 20} MB.`;
    const added = [...own, ...this.#imagesIn(yaml)];
    const bytes = added.reduce((sum, [, { length }]) => sum + length, this.#bytes);
    if (this.#fileOf.size >= bank)
      return `A quiz holds ${bank} questions. Import the rest from a file of their own.`;
    if (bytes > totalBytes || this.#files.size + added.length >= files) {
      return `With it, the quiz would pass ${totalBytes / 2 ** 20} MB or ${files} files. Make the images smaller, or import fewer questions at a time.`;
    }
    this.#store(added);
    this.#fileOf.set(content, file);
    return undefined;
  }

  #imagesIn(text: string): [string, Buffer][] {
    const paths = new Set([...text.matchAll(IMAGE)].map(([, path = '']) => path));
    return [...paths].flatMap((path) => {
      const image = this.bank.figures.files.get(path);
      return image && !this.#files.has(path) ? [[path, image] as [string, Buffer]] : [];
    });
  }

  #store(files: [string, Buffer][]): void {
    for (const [path, content] of files) {
      this.#files.set(path, content);
      this.#bytes += content.length;
    }
  }
}
