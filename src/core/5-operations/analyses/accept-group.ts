import { conflict, found, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { changeYaml } from '#quiz/editing/change-yaml.ts';
import { locateQuestion, textAt } from '#quiz/editing/locate.ts';
import type { FileChanges } from '#quiz/editing/merge.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { quote } from '#quiz/format/problem.ts';
import { type NewKey, OBSTACLES } from '#quiz/questions/grouping.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Actor } from '#tenancy/audit/audit.ts';
import type { Exam } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import type { Version } from '#records/exams/versions.ts';
import { reviseQuiz } from '../publishing/revise.ts';
import { ANSWER_GROUPS, type AnswerGroup } from './answer-groups.ts';
import { askFor, lastResultOf } from './ask.ts';

/** Makes a version whose key takes a group's answers too. Its check starts the regrade's preview. */
export async function acceptGroup(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  exam: Exam,
  { question, groupId }: { question: Question; groupId: string },
): Promise<Version> {
  const { answer, keys } = await findGroup(parts, exam, question, groupId);
  if (typeof keys === 'string')
    throw invalid(keys, `${quote(answer)} cannot be accepted. ${OBSTACLES[keys]}`);
  return reviseQuiz(parts, actor, exam, {
    base: found('version', exam.publishedVersion ?? undefined),
    change: (files) => withKeys(files, question, keys),
  });
}

async function findGroup(
  parts: Uses<'db' | 'queues'>,
  exam: Exam,
  question: Question,
  groupId: string,
): Promise<AnswerGroup> {
  const parameters = { questionId: question.id, versionId: versionToTake(exam) };
  const isWanted = ({ id }: AnswerGroup): boolean => id === groupId;
  // Results that came since the teacher looked change a group's count, and not its key.
  const last = await lastResultOf(parts.db, exam, ANSWER_GROUPS, parameters);
  const known = last?.groups.find(isWanted);
  if (known) return known;

  const analysis = await askFor(parts, exam, ANSWER_GROUPS, parameters);
  if (analysis.state === 'done')
    return found('group of answers', analysis.result.groups.find(isWanted));
  const message =
    'The answers are not yet grouped for the published version. Read the groups again.';
  throw conflict('groups_not_ready', message);
}

function withKeys(
  files: QuizFiles,
  question: Question,
  keys: { language: string | null; key: NewKey }[],
): FileChanges {
  const { grouping } = typeOf(question.definition);
  const places = locateQuestion(files, question.file);
  const changes = new Map<string, Buffer>();
  for (const { language, key } of keys) {
    const { yaml, script } = found(
      "question's file",
      places.find((place) => place.language === language),
    );
    const changed = changeYaml(textAt(files, yaml), (data) => grouping?.addKey(data, key));
    changes.set(yaml, Buffer.from(changed));
    if (key.script) changes.set(script, Buffer.from(appended(textAt(files, script), key.script)));
  }
  return changes;
}

/** With the line ends that the script has. */
function appended(source: string, lines: string): string {
  const added = `${source.endsWith('\n') ? '' : '\n'}\n${lines}`;
  return source + (source.includes('\r\n') ? added.replaceAll('\n', '\r\n') : added);
}
