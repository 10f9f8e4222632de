import { z } from 'zod';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { FULL_SCORE } from '../format/points.ts';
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
import { type Question, type Quiz, QuizRoot } from '../quizzes/quiz.ts';
import { asks, type Definition } from '../types/index.ts';
import type { QuizFiles } from './collect.ts';
import { digestOf, figuresOf } from './figures.ts';
import { findFile, findQuizFolders, type QuizFolder } from './folders.ts';
import { loadQuestion, type QuestionFiles } from './load-question.ts';
import { QuizReader } from './reader.ts';
import { isMapping, validate } from './validate.ts';
import type { YamlFile } from './yaml.ts';

/** One language of a quiz, with the files that it came from. */
export interface Translation {
  language: string | null;
  quiz: Quiz;
  root: YamlFile;
  sources: { question: Question; yaml: YamlFile }[];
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
  const used = translations.flatMap(({ quiz }) => quiz.questions.map(({ script }) => script?.file));
  return [...files.keys()]
    .filter((file) => /\.py$/i.test(file) && !used.includes(file))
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

  const { value, findings } = validate(QuizRoot, root.data);
  const entries = value?.questions ?? salvageEntries(root.data);
  if (value) findings.push(...checkTotal(value));

  const listed = new Set<string>();
  const sources = entries.flatMap((entry, index) => {
    if (!entry) return [];
    const found = findQuestion(reader, folder.prefix, entry.file, listed);
    if ('code' in found) {
      findings.push({ ...found, path: ['questions', index, 'file'] });
      return [];
    }
    if (!found.files) return [];
    const { yaml, ...content } = found.files;
    findings.push(...checkScore(entry, content.definition, ['questions', index]));
    return { yaml, question: { ...entry, score: entry.score ?? 0, id: index + 1, ...content } };
  });
  reader.problems.push(...findings.map((finding) => root.place(finding)));

  const questions = sources.map((source) => source.question);
  const definitions = questions.map(({ definition }) => definition);
  const quiz = {
    ...(value ?? QuizRoot.parse({ questions: [] })),
    language: folder.language,
    fingerprint: digestOf(JSON.stringify(definitions)),
    questions,
    figures: figuresOf(reader.files, folder.prefix),
  };
  return { language: folder.language, quiz, root, sources };
}

/** The files that a faulty `quiz.yml` names, so that they are still checked. */
function salvageEntries(data: unknown): (QuizRoot['questions'][number] | undefined)[] {
  const entries: unknown[] = isMapping(data) && Array.isArray(data.questions) ? data.questions : [];
  return entries.slice(0, QUIZ_LIMITS.questions).map((entry) => {
    const file = isMapping(entry) ? entry.file : undefined;
    return typeof file === 'string' ? { title: '', file, score: 0 } : undefined;
  });
}

function checkScore({ score }: { score?: number }, definition: Definition, path: Path): Finding[] {
  if (asks(definition) ? score !== undefined : !score) return [];
  const complaint = score
    ? { code: 'bad_value', message: 'A passage has no score.', remedy: 'Remove "score".' }
    : {
        code: 'missing_key',
        message: `"${z.core.toDotPath(path)}.score" is missing.`,
        remedy: 'Add it.',
      };
  return [error([...path, 'score'], complaint)];
}

function checkTotal({ questions }: QuizRoot): Finding[] {
  const total = questions.reduce((sum, question) => sum + (question.score ?? 0), 0);
  if (total === FULL_SCORE) return [];
  return [
    error(['questions'], {
      code: 'bad_total',
      message: `The scores add up to ${total}, not ${FULL_SCORE}.`,
      remedy: `${total < FULL_SCORE ? 'Add' : 'Take away'} ${Math.abs(FULL_SCORE - total)} points.`,
    }),
  ];
}

function findQuestion(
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
