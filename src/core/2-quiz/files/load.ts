import { QUIZ_LIMITS } from '../format/limits.ts';
import {
  error,
  fileError,
  type Finding,
  isError,
  type Path,
  type Problem,
  quote,
  suggest,
} from '../format/problem.ts';
import { textsOf } from '../format/texts.ts';
import { Outline } from '../quizzes/outline.ts';
import { type Question, Quiz } from '../quizzes/quiz.ts';
import { typeOf } from '../types/index.ts';
import type { QuizFiles } from './collect.ts';
import { digestOf, figuresOf } from './figures.ts';
import { findFile, findQuizFolders, type QuizFolder } from './folders.ts';
import { checkEntry, type Listed, listQuestions } from './listing.ts';
import { loadQuestion, type QuestionFiles } from './load-question.ts';
import { QuizReader } from './reader.ts';
import { isMapping, validate } from './validate.ts';
import type { YamlFile } from './yaml.ts';

/** One language of a quiz, with the files that it came from. */
export interface Translation {
  language: string | null;
  quiz: Quiz;
  root: YamlFile;
  /** `path` is where `quiz.yml` names it. */
  sources: { question: Question; yaml: YamlFile; path: Path }[];
}

/**
 * Loads every language of a quiz. It goes on past errors, so that the author hears of them all;
 * the translations are whole only if no problem is an error.
 */
export function loadQuiz(files: QuizFiles): { translations: Translation[]; problems: Problem[] } {
  const folders = findQuizFolders(files);
  const problems = checkFolders(folders);
  if (problems.length > 0) return { translations: [], problems };

  const reader = new QuizReader(files);
  for (const file of files.keys()) {
    if (/(^|\/)handler\.ya?ml$/i.test(file)) checkHandler(reader, file);
  }
  const translations = folders.flatMap((folder) => loadTranslation(reader, folder) ?? []);
  if (!reader.problems.some(isError))
    reader.problems.push(...findUnusedScripts(files, translations));
  return { translations, problems: reader.problems };
}

function checkFolders(folders: QuizFolder[]): Problem[] {
  const remedy = 'Keep one quiz.yml at the root, or one in each language folder (en/, ca/).';
  const refuse = (file: string, message: string): Problem[] => [
    fileError(file, { code: 'bad_layout', message, remedy }),
  ];
  if (folders.length === 0) return refuse('quiz.yml', 'There is no quiz.yml.');
  if (folders.length > QUIZ_LIMITS.languages) {
    return refuse('quiz.yml', `A quiz may have at most ${QUIZ_LIMITS.languages} languages.`);
  }
  return folders.flatMap((folder) => {
    const twin = folders.find((other) => other.language === folder.language);
    if (twin && twin !== folder) {
      return refuse(folder.rootFile, `This is a second quiz, beside ${twin.rootFile}.`);
    }
    const isStray = folders.length > 1 && folder.language === null;
    return isStray ? refuse(folder.rootFile, 'This quiz.yml is not in a language folder.') : [];
  });
}

/** A misnamed script leaves its question's `$name` standing, and with it a key that no one can give. */
function findUnusedScripts(files: QuizFiles, translations: Translation[]): Problem[] {
  const used = new Set(
    translations.flatMap(({ quiz }) => quiz.questions.map(({ script }) => script?.file)),
  );
  return [...files.keys()]
    .filter((file) => /\.py$/i.test(file) && !used.has(file))
    .map((file) => {
      const remedy = "Give it the name of its question's file, or remove it.";
      const problem = fileError(file, {
        code: 'no_effect',
        message: 'No question uses this script.',
        remedy,
      });
      return { ...problem, severity: 'warning' };
    });
}

function checkHandler(reader: QuizReader, file: string): void {
  const yaml = reader.yaml(file);
  const handler = isMapping(yaml?.data) ? yaml.data.handler : undefined;
  if (!yaml || (typeof handler === 'string' && handler.toLowerCase() === 'quiz')) return;
  const notAQuiz = error(['handler'], {
    code: 'not_a_quiz',
    message: 'The handler is not "quiz".',
    remedy: 'Write "handler: quiz", or remove the file.',
  });
  reader.problems.push(yaml.place(notAQuiz));
}

function loadTranslation(reader: QuizReader, folder: QuizFolder): Translation | undefined {
  const root = reader.yaml(folder.rootFile);
  if (!root) return undefined;
  const { value: outline, findings } = validate(Outline, root.data);
  const listing = outline ? listQuestions(outline) : { listed: salvage(root.data), findings: [] };

  const used = new Set<string>();
  const sources = listing.listed.flatMap((listed, index) => {
    const found = readQuestion(reader, folder.prefix, listed.file, used);
    if ('code' in found) findings.push({ ...found, path: listed.filePath });
    if ('code' in found || !found.files) return [];
    const { yaml, definition, script } = found.files;
    findings.push(...checkEntry(listed, definition));
    const { title, file, entry, subject, section, pool } = listed;
    const penalty = typeOf(definition).markedBy === 'key' ? listed.penalty : undefined;
    const place = { id: index + 1, title, file, subject, section, pool };
    return {
      yaml,
      path: listed.filePath,
      question: { ...place, score: entry.score ?? 0, penalty, definition, script },
    };
  });
  reader.problems.push(...[...findings, ...listing.findings].map((finding) => root.place(finding)));

  const questions = sources.map((source) => source.question);
  const quiz = {
    ...Quiz.omit({ language: true, fingerprint: true, questions: true, figures: true }).parse(
      outline ?? {},
    ),
    language: folder.language,
    fingerprint: digestOf(JSON.stringify(questions.map(({ definition }) => definition))),
    questions,
    figures: figuresOf(reader.files, folder.prefix),
  };
  return { language: folder.language, quiz, root, sources };
}

/** The files that a faulty `quiz.yml` names, so that they are still checked. */
function salvage(data: unknown): Listed[] {
  return textsOf(data)
    .filter(({ path }) => path.at(-1) === 'file' || path.at(-2) === 'from')
    .slice(0, QUIZ_LIMITS.bank)
    .map(({ path, text }) => ({
      title: '',
      file: text,
      filePath: path,
      entryPath: path,
      entry: { title: '', score: 0 },
    }));
}

function readQuestion(
  reader: QuizReader,
  prefix: string,
  name: string,
  listed: Set<string>,
): { files: QuestionFiles | undefined } | Finding {
  const file = findFile(reader.files, `${prefix}${name}.yml`, `${prefix}${name}.yaml`);
  if (file === undefined) {
    const names = [...reader.files.keys()]
      .filter((path) => path.startsWith(prefix) && path.endsWith('.yml'))
      .map((path) => path.slice(prefix.length, -'.yml'.length));
    return error([], {
      code: 'missing_file',
      message: `The quiz has no file ${quote(`${name}.yml`)}.`,
      remedy: suggest(name.replace(/\.ya?ml$/, ''), names, 'Add it beside quiz.yml.'),
    });
  }
  if (listed.has(file)) {
    return error([], {
      code: 'duplicate_question',
      message: `The question ${quote(name)} is listed twice.`,
      remedy: 'Copy its files under another name: marks and regrades know a question by its file.',
    });
  }
  listed.add(file);
  return { files: loadQuestion(reader, file) };
}
