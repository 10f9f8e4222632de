import { decodeText, UnreadableText } from '#platform/files/decode-text.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { fileError, type Problem } from '../format/problem.ts';
import type { QuizFiles } from './collect.ts';
import { parseYaml, type YamlFile } from './yaml.ts';

/** Reads a quiz's files. What cannot be read is undefined, and leaves a problem on the list. */
export class QuizReader {
  readonly problems: Problem[] = [];

  constructor(readonly files: QuizFiles) {}

  text(file: string): string | undefined {
    const bytes = this.files.get(file) ?? Buffer.alloc(0);
    if (bytes.length > QUIZ_LIMITS.sourceBytes) {
      const message = `The file is larger than ${QUIZ_LIMITS.sourceBytes / 1024} kB.`;
      this.problems.push(fileError(file, { code: 'too_large', message, remedy: 'Shorten it.' }));
      return undefined;
    }
    try {
      return decodeText(bytes);
    } catch (error) {
      if (!(error instanceof UnreadableText)) throw error;
      const remedy = 'Save it again as plain text in UTF-8.';
      const complaint = { code: 'bad_encoding', message: error.message, remedy };
      this.problems.push(fileError(file, complaint, error.line));
      return undefined;
    }
  }

  yaml(file: string): YamlFile | undefined {
    const source = this.text(file);
    return source === undefined ? undefined : parseYaml(file, source, this.problems);
  }
}
