import { decodeText } from '#platform/files/decode-text.ts';
import type { QuizFiles } from '../files/collect.ts';
import { findFile, findQuizFolders } from '../files/folders.ts';

/** Where a question's files are in one language. The script need not exist. */
export interface QuestionPaths {
  language: string | null;
  yaml: string;
  script: string;
}

/** In each language that has the question. */
export function locateQuestion(files: QuizFiles, file: string): QuestionPaths[] {
  return findQuizFolders(files).flatMap(({ prefix, language }) => {
    const yaml = findFile(files, `${prefix}${file}.yml`, `${prefix}${file}.yaml`);
    if (yaml === undefined) return [];
    const script = yaml.replace(/\.\w+$/, '.py');
    return { language, yaml, script: findFile(files, script) ?? script };
  });
}

/** The `quiz.yml` of one of the quiz's languages. */
export function outlinePath(files: QuizFiles, language: string | null): string {
  return findQuizFolders(files).find((each) => each.language === language)?.rootFile ?? 'quiz.yml';
}

/** Empty for a file that is not there. */
export function textAt(files: QuizFiles, path: string): string {
  return decodeText(files.get(path) ?? Buffer.alloc(0));
}
