// Changes to the list of questions, made alike in the `quiz.yml` of every language.

import { conflict, invalid } from '#platform/errors.ts';
import type { QuizFiles } from '../files/collect.ts';
import { findQuizFolders, type QuizFolder } from '../files/folders.ts';
import { sumOfScores } from '../files/listing.ts';
import { isMapping } from '../files/validate.ts';
import { USUAL_TOTAL } from '../format/points.ts';
import { quote } from '../format/problem.ts';
import { Outline } from '../quizzes/outline.ts';
import { changeYaml, readYamlData, type YamlData } from './change-yaml.ts';
import { locateQuestion, textAt } from './locate.ts';
import type { FileChanges } from './merge.ts';

/** What is left out stays, and the empty text removes a key. */
export interface EntryChange {
  file: string;
  /** Whose `title` and `subject` these are. Without it, they are every language's. */
  language?: string;
  title?: string;
  subject?: string;
  score?: string;
  penalty?: string;
  /** The file that it is to follow. With null it comes first, in `section` if there are sections. */
  after?: string | null;
  section?: number;
}

interface Place {
  list: unknown[];
  entry: YamlData;
}

/** Lists a question whose files are there in one language at least. The others get a copy. */
export function addEntry(files: QuizFiles, change: EntryChange): FileChanges {
  const { file } = change;
  const found = locateQuestion(files, file);
  const [source] = found;
  if (!source) throw invalid('missing_field', `"files" must hold ${quote(`${file}.yml`)}.`);
  const changes = changeOutlines(files, (data, folder) => {
    if (findPlace(data, file))
      throw conflict('question_exists', `The quiz has a question ${quote(file)} already.`);
    const entry = { title: undefined, file };
    listOf(data, change.section ?? -1).push(entry);
    applyChange(data, folder, { ...change, language: undefined });
  });
  for (const { prefix, language } of findQuizFolders(files)) {
    if (found.some((paths) => paths.language === language)) continue;
    changes.set(`${prefix}${file}.yml`, files.get(source.yaml) ?? null);
    changes.set(`${prefix}${file}.py`, files.get(source.script) ?? null);
  }
  return changes;
}

export function changeEntry(files: QuizFiles, change: EntryChange): FileChanges {
  checkListed(files, change.file);
  const { language } = change;
  if (
    language !== undefined &&
    !findQuizFolders(files).some((folder) => folder.language === language)
  )
    throw invalid('bad_field', `The quiz has no language ${quote(language)}.`);
  return changeOutlines(files, (data, folder) => applyChange(data, folder, change));
}

export function removeEntry(files: QuizFiles, file: string): FileChanges {
  checkListed(files, file);
  return changeOutlines(files, (data) => {
    const place = findPlace(data, file);
    if (!place) return;
    const others = poolOf(place.entry).filter((member) => fileOf(member) !== file);
    if (others.length > 0) place.entry.from = others;
    else place.list.splice(place.list.indexOf(place.entry), 1);
  });
}

/** A question's entry as its author wrote it. In a pool, all but the title is the pool's. */
export function readEntry(outline: string, file: string): YamlData {
  const entry = findPlace(readYamlData(outline) ?? {}, file)?.entry ?? {};
  const member = poolOf(entry).find((each) => fileOf(each) === file);
  return isMapping(member) ? { ...entry, ...member } : entry;
}

export function setStatement(
  files: QuizFiles,
  language: string | null,
  statement: string,
): FileChanges {
  return changeOutlines(files, (data, folder) => {
    if (folder.language === language) data.statement = statement || undefined;
  });
}

/** The title of the pool that holds the file. */
export function poolTitle(outline: string, file: string): string {
  const title = findPlace(readYamlData(outline) ?? {}, file)?.entry.title;
  return typeof title === 'string' ? title : '';
}

function checkListed(files: QuizFiles, file: string): void {
  const lists = ({ rootFile }: QuizFolder): unknown =>
    findPlace(readYamlData(textAt(files, rootFile)) ?? {}, file);
  if (!findQuizFolders(files).some(lists)) throw unknownQuestion(file);
}

/** The total follows the scores, or no question could be added without taking points from another. */
export function changeOutlines(
  files: QuizFiles,
  change: (data: YamlData, folder: QuizFolder) => void,
): Map<string, Buffer | null> {
  const changes = new Map<string, Buffer | null>();
  for (const folder of findQuizFolders(files)) {
    const before = textAt(files, folder.rootFile);
    const after = changeYaml(before, (data) => {
      // A quiz that is still empty has no list, since `[]` would keep all its entries on one line.
      if (!data.sections) data.questions ??= [];
      change(data, folder);
      if (Array.isArray(data.questions) && data.questions.length === 0) data.questions = undefined;
      const outline = Outline.safeParse(data).data;
      const sum = outline && sumOfScores(outline) / 100;
      if (sum && sum !== Number(data.total ?? USUAL_TOTAL)) data.total = String(sum);
    });
    if (after !== before) changes.set(folder.rootFile, Buffer.from(after));
  }
  return changes;
}

function applyChange(data: YamlData, { language }: QuizFolder, change: EntryChange): void {
  const { file, title, subject, score, penalty, after, section } = change;
  const place = findPlace(data, file);
  if (!place) return;
  const { list, entry } = place;
  const isOwnLanguage = change.language === undefined || change.language === language;
  if (isOwnLanguage && title !== undefined) titledPart(entry, file).title = title || undefined;
  for (const [key, value] of Object.entries({ score, penalty, ...(isOwnLanguage && { subject }) }))
    if (value !== undefined) entry[key] = value || undefined;
  if (after === undefined && section === undefined) return;

  const anchor = typeof after === 'string' ? findPlace(data, after) : undefined;
  if (typeof after === 'string' && !anchor) throw unknownQuestion(after);
  if (anchor?.entry === entry) return;
  const target = anchor?.list ?? listOf(data, section ?? 0);
  list.splice(list.indexOf(entry), 1);
  target.splice(after === undefined ? target.length : target.indexOf(anchor?.entry) + 1, 0, entry);
}

/** A member of a pool gets a title of its own, so that the others keep theirs. */
function titledPart(entry: YamlData, file: string): YamlData {
  const pool = poolOf(entry);
  const place = pool.findIndex((member) => fileOf(member) === file);
  if (place === -1) return entry;
  const member = pool[place];
  return isMapping(member) ? member : (pool[place] = { file });
}

export function listsOf({ questions, sections }: YamlData): unknown[][] {
  const lists: unknown[] = Array.isArray(sections)
    ? sections.map((section: unknown) => isMapping(section) && section.questions)
    : [questions];
  return lists.map((list): unknown[] => (Array.isArray(list) ? list : []));
}

function listOf(data: YamlData, section: number): unknown[] {
  const list = listsOf(data).at(section);
  if (!list) throw invalid('bad_field', `The quiz has no section ${section}. They count from 0.`);
  return list;
}

function findPlace(data: YamlData, file: string): Place | undefined {
  for (const list of listsOf(data)) {
    const entry = list
      .filter(isMapping)
      .find((each) => [each, ...poolOf(each)].some((named) => fileOf(named) === file));
    if (entry) return { list, entry };
  }
  return undefined;
}

export function poolOf({ from }: YamlData): unknown[] {
  return Array.isArray(from) ? from : [];
}

export function fileOf(named: unknown): unknown {
  return isMapping(named) ? named.file : named;
}

function unknownQuestion(file: string): Error {
  return invalid('unknown_question', `The quiz has no question ${quote(file)}.`);
}
