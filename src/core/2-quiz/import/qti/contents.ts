// Finds the quizzes and banks of a package by their content, since a manifest may be missing or wrong.

import { posix } from 'node:path';
import { Refusal } from '#platform/errors.ts';
import { percentDecode } from '#platform/signing/percent-encoding.ts';
import { quote } from '../../format/problem.ts';
import type { Archive } from '../archive.ts';
import { startOf, textOf } from '../decode.ts';
import { unreadableBank } from '../limits.ts';
import type { FindImage } from '../text/prose.ts';
import { readXml, rootNameOf, type XmlElement } from '../xml.ts';
import { imageFinders } from './images.ts';
import { fieldsOf } from './item.ts';

/** One quiz or question bank. */
export interface Source {
  title: string;
  path: string;
  element: XmlElement;
  /** The root of its `assessment_meta.xml`. */
  settings?: XmlElement;
  findImage: FindImage;
}

export interface Contents {
  quizzes: Source[];
  banks: Source[];
  notes: string[];
}

const SETTINGS_FILE = 'assessment_meta.xml';
const WHOLE_COPY = /(^|\/)non_cc_assessments\/[^/]+$/i;
/** A course's own files, among which an XML file may be of any size and is no part of a quiz. */
const COURSE_FILES = /(^|\/)(web_resources|wiki_content|course_settings)\//i;
const LATER_QTI = /^(assessment(Item|Test)|(?<third>qti-assessment-(item|test)))$/;

const mayHoldQuestions = (path: string): boolean =>
  /\.(xml|qti)$/i.test(path) && !COURSE_FILES.test(path) && !path.endsWith(SETTINGS_FILE);

export async function findContents(
  archive: Archive,
  encoding?: string,
): Promise<Contents | undefined> {
  const finderFor = imageFinders(archive);
  const sources: Source[] = [];
  const absent: string[] = [];
  let laterVersion: number | undefined;
  const { paths } = archive;
  for (const path of paths.length === 1 ? paths : paths.filter(mayHoldQuestions)) {
    const bytes = (await archive.read(path)) ?? Buffer.alloc(0);
    const rootName = rootNameOf(startOf(bytes)) ?? '';
    const later = LATER_QTI.exec(rootName);
    if (later) laterVersion = later.groups?.third ? 3 : 2;
    if (rootName === 'manifest')
      for (const name of absentFrom(archive, path, await parse(path, bytes, encoding)))
        absent.push(name);
    if (rootName !== 'questestinterop') continue;
    for (const element of partsOf(await parse(path, bytes, encoding)))
      sources.push({ title: titleOf(element), path, element, findImage: finderFor(path) });
  }

  const notes = [
    laterVersion &&
      `It holds questions in QTI ${laterVersion}, which cannot be read. Export them as QTI 1.2, as Canvas does, or as Moodle XML.`,
    absent.length > 0 &&
      `Its manifest lists questions that are not there: ${absent.slice(0, 3).map(quote).join(', ')}${absent.length > 3 ? ` and ${absent.length - 3} more` : ''}. Bring the whole export.`,
  ].filter((note) => typeof note === 'string');
  if (sources.length === 0 && notes[0]) throw unreadableBank(notes[0]);
  if (sources.length === 0) return undefined;

  const isBank = ({ element }: Source): boolean => element.name === 'objectbank';
  const quizzes: Source[] = [];
  for (const quiz of withoutReducedCopies(sources.filter((source) => !isBank(source))))
    quizzes.push(await withSettings(quiz, archive, encoding));
  return { quizzes: byTitle(quizzes), banks: byTitle(sources.filter(isBank)), notes };
}

async function parse(path: string, bytes: Buffer, encoding?: string): Promise<XmlElement> {
  return readXml(await textOf(path, bytes, encoding)).catch((error: unknown) => {
    throw error instanceof Refusal ? unreadableBank(`${quote(path)}: ${error.message}`) : error;
  });
}

function absentFrom(archive: Archive, path: string, manifest: XmlElement): string[] {
  const isThere = (href: string): boolean =>
    [href, percentDecode(href) ?? href].some((name) =>
      archive.find(posix.join(posix.dirname(path), name)),
    );
  return manifest
    .descendants('file')
    .map(({ attributes: { href = '' } }) => href)
    .filter((href) => WHOLE_COPY.test(href))
    .concat(
      manifest
        .descendants('resource')
        .filter(({ attributes }) => attributes.type === 'imsqti_xmlv1p2')
        .map((each) => each.attributes.href ?? each.child('file')?.attributes.href ?? ''),
    )
    .filter((href) => mayHoldQuestions(href) && !isThere(href));
}

/** Items that stand in no quiz or bank make a quiz of their own. */
function partsOf(root: XmlElement): XmlElement[] {
  const parts = root.children().filter(({ name }) => /^(assessment|objectbank)$/.test(name));
  const hasLooseItems = root.child('item') ?? root.child('section');
  return hasLooseItems || parts.length === 0 ? [...parts, root] : parts;
}

function titleOf(element: XmlElement): string {
  const title = element.attributes.title ?? fieldsOf(element).get('bank_title') ?? '';
  return title.trim() || (element.name === 'objectbank' ? 'Question bank' : 'Quiz');
}

const folderOf = ({ path, element }: Source): string =>
  posix.join(posix.dirname(path), '..', element.attributes.ident ?? '');

/** A course holds each quiz whole, and again with only what a Common Cartridge allows. */
function withoutReducedCopies(quizzes: Source[]): Source[] {
  const whole = new Set(quizzes.filter(({ path }) => WHOLE_COPY.test(path)).map(folderOf));
  return quizzes.filter((quiz) => WHOLE_COPY.test(quiz.path) || !whole.has(folderOf(quiz)));
}

async function withSettings(quiz: Source, archive: Archive, encoding?: string): Promise<Source> {
  const folder = WHOLE_COPY.test(quiz.path) ? folderOf(quiz) : posix.dirname(quiz.path);
  const path = posix.join(folder, SETTINGS_FILE);
  const bytes = await archive.read(path);
  if (!bytes) return quiz;
  const settings = await parse(path, bytes, encoding);
  return { ...quiz, settings, title: settings.child('title')?.text.trim() || quiz.title };
}

/** Their paths are hashes, in no order. */
function byTitle(sources: Source[]): Source[] {
  const collator = new Intl.Collator('en', { numeric: true });
  return sources.toSorted((a, b) => collator.compare(a.title, b.title));
}
