// What an author has changed in the editor, and the edit that saves it.

import { mirrorKey } from '#quiz/editing/mirror.ts';
import type { Edition, EditorSetup, Texts } from '../../editor-setup.ts';

export interface Work {
  editions: Edition[];
  score: string;
  penalty: string;
  /** An index of the setup's places, or -1 to leave it. */
  place: number;
  images: Image[];
}

export interface Image {
  name: string;
  /** A data URL. */
  url: string;
}

export function workOf({ editions, question }: EditorSetup): Work {
  return {
    editions,
    score: question?.score ?? '',
    penalty: question?.penalty ?? '',
    place: -1,
    images: [],
  };
}

/** A script or a key that the languages have in common is changed in all of them. */
export function withTexts(work: Work, current: number, texts: Partial<Texts>): Work {
  const own = work.editions[current];
  const editions = work.editions.map((edition) => {
    if (edition === own || !own) return { ...edition, ...texts };
    const { yaml = own.yaml, script = own.script } = texts;
    return {
      ...edition,
      yaml: mirrorKey(edition.yaml, own.yaml, yaml),
      script: edition.script === own.script ? script : edition.script,
    };
  });
  return { ...work, editions };
}

/** A name of plain letters that no file of the quiz has. */
export function freeName(wish: string, extension: string, taken: string[]): string {
  const slug = wish
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 40)
    .replace(/^-|-$/g, '');
  const stem = slug === '' || slug === 'handler' ? 'question' : slug;
  const isTaken = (name: string): boolean => taken.some((path) => `/${path}`.includes(`/${name}.`));
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}-${number}`;
  return name + extension;
}

/** The body of `POST /exams/:id/edits`. It names only what has changed, so that it undoes nobody's work. */
export function editOf(setup: EditorSetup, work: Work, newFile: string): object {
  const { question, version } = setup;
  const files: Record<string, unknown> = {};
  const change: object[] = [];
  for (const [
    index,
    { language, folder, yaml, script, title, subject, ...paths },
  ] of work.editions.entries()) {
    const before = question?.file === '' ? undefined : setup.editions[index];
    if (yaml !== before?.yaml) files[paths.yamlPath || `${folder}${newFile}.yml`] = yaml;
    if (script !== (before?.script ?? ''))
      files[paths.scriptPath || `${folder}${newFile}.py`] = script.trim() ? script : null;
    if (before && (title !== before.title || subject !== before.subject))
      change.push({ file: question?.file, language, ...changed({ title, subject }, before) });
  }
  // Beside the languages' folders, which all see it there.
  const first: Partial<Edition> = work.editions[0] ?? {};
  const { folder = '', language = null, title, subject } = first;
  const imageFolder = language === null ? folder : folder.replace(/[^/]+\/$/, '');
  for (const { name, url } of work.images)
    files[imageFolder + name] = { base64: url.slice(url.indexOf(',') + 1) };
  if (!question) return { version, files };

  const { score, penalty } = work;
  const { after, section } = question.places[work.place] ?? {};
  if (question.file === '') {
    const add = { file: newFile, title, subject, score, penalty, after, section };
    return { version, files, add, preview_regrade: false };
  }
  const entry = {
    ...changed({ score, penalty }, question),
    ...(after !== undefined && { after, section }),
  };
  if (Object.keys(entry).length > 0) change.push({ file: question.file, ...entry });
  return { version, files, change };
}

function changed<Key extends string>(
  now: Record<Key, string>,
  before: Record<NoInfer<Key>, string>,
): object {
  return Object.fromEntries(
    Object.entries(now).filter(([key, value]) => value !== before[key as Key]),
  );
}
