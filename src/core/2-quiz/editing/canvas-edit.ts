// Changes some of a question's Canvas fields, and keeps all that Canvas has no field for.

import { isDeepStrictEqual } from 'node:util';
import { changeYaml, type YamlData } from './change-yaml.ts';
import { locateQuestion, textAt } from './locate.ts';
import type { FileChanges } from './merge.ts';
import { mirrorKey } from './mirror.ts';
import type { QuizFiles } from '../files/collect.ts';
import { readDefinition } from '../files/load-question.ts';
import type { Question } from '../quizzes/quiz.ts';
import type { Converted } from '../import/bank.ts';
import { Unsupported } from '../import/limits.ts';
import type { CanvasAnswer, CanvasFields } from '../import/canvas/fields.ts';
import { readQuestion } from '../import/canvas/read.ts';
import type { Texts } from '../import/canvas/texts.ts';
import { writeQuestion } from '../import/canvas/write.ts';

interface Setting {
  files: QuizFiles;
  /** The one that Canvas's API shows. */
  language: string | null;
  texts: Texts;
  shuffles: boolean;
}

const STATEMENT = ['text', 'context'];
const PROSE = [...STATEMENT, 'feedback'];
const ELSEWHERE = 'Change it in the editor or in its files.';

export async function editQuestion(
  question: Question,
  given: Partial<CanvasFields>,
  { files, language, texts, shuffles }: Setting,
): Promise<FileChanges> {
  const present = readQuestion(question, texts);
  const wanted = { ...present, ...given };
  wanted.answers = wanted.answers.map((answer) => withKeptComment(answer, present.answers));
  if (isSame(present, wanted)) return new Map();

  // Only what differs between these two is written, so what neither can say is left alone.
  const before = await writeQuestion(present, texts, shuffles);
  const after = await writeQuestion(wanted, texts, shuffles);
  const keys = differingKeys(before.content, after.content);
  if (keys.some((key) => STATEMENT.includes(key))) keys.push(...STATEMENT);
  const changesScript = before.script !== after.script;
  if (keys.length === 0 && !changesScript) return new Map();
  checkNothingLost(question, before, keys);

  const content: YamlData = after.content;
  const rewrite = (yaml: string): string =>
    changeYaml(yaml, (data) => {
      for (const key of keys) data[key] = content[key];
    });
  const places = locateQuestion(files, question.file);
  const own = textAt(files, places.find((each) => each.language === language)?.yaml ?? '');
  const rewritten = rewrite(own);
  const choicesOf = ({ answers }: CanvasFields): string[] => answers.map(({ text }) => text);
  const marking = keys.filter((key) => !PROSE.includes(key));
  const canMirror = marking.join() === 'choices' && isSame(choicesOf(present), choicesOf(wanted));

  const changes = new Map<string, Buffer | null>();
  for (const { yaml, script } of places) {
    const theirs = textAt(files, yaml);
    const mirrored = canMirror ? mirrorKey(theirs, own, rewritten) : theirs;
    if (theirs !== own && (changesScript || (marking.length > 0 && mirrored === theirs)))
      throw new Unsupported(`Its translations would keep their old answers. ${ELSEWHERE}`);
    if (theirs !== own) texts.notes.add('Its translations keep their wording.');
    changes.set(yaml, Buffer.from(theirs === own ? rewritten : mirrored));
    if (changesScript) changes.set(script, after.script ? Buffer.from(after.script) : null);
  }
  return changes;
}

/** An answer that is sent again without a comment keeps its hint. */
function withKeptComment(answer: CanvasAnswer, present: CanvasAnswer[]): CanvasAnswer {
  const isTwin = ({ text, html, blank, number }: CanvasAnswer): boolean =>
    blank === answer.blank &&
    (answer.number
      ? isSame(number, answer.number)
      : answer.html
        ? html === answer.html
        : text === answer.text);
  return { ...answer, comment: answer.comment ?? present.find(isTwin)?.comment };
}

/** `asRead` is the question as Canvas's fields describe it. */
function checkNothingLost(
  { definition, script }: Question,
  asRead: Converted,
  keys: string[],
): void {
  const isScriptOwn = script !== null && script.source !== asRead.script;
  if (isScriptOwn && keys.some((key) => key !== 'feedback' || definition.feedback?.includes('$')))
    throw new Unsupported(`Its texts and answers use the variables of a script. ${ELSEWHERE}`);

  const unsaid = differingKeys(definition, readDefinition(asRead.content).value ?? {}).filter(
    (key) => !PROSE.includes(key) && key !== 'shuffle',
  );
  const marking = keys.filter((key) => !PROSE.includes(key));
  const isRecast = marking.includes('type') || (marking.length > 0 && unsaid.includes('type'));
  const lost = unsaid.find((key) => isRecast || marking.includes(key));
  if (lost !== undefined)
    throw new Unsupported(
      `Its file says more under "${lost}" than Canvas's fields can, and that would be lost. ${ELSEWHERE}`,
    );
}

function differingKeys(one: YamlData, other: YamlData): string[] {
  return Object.keys({ ...one, ...other }).filter((key) => !isSame(one[key], other[key]));
}

/** A key whose value is undefined counts as absent. */
function isSame(one: unknown, other: unknown): boolean {
  const plain = (value: unknown): unknown =>
    JSON.parse(
      JSON.stringify([value], (_, inner: unknown) => (inner instanceof Map ? [...inner] : inner)),
    );
  return isDeepStrictEqual(plain(one), plain(other));
}
