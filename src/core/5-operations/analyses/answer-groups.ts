import { hash } from 'node:crypto';
import { z } from 'zod';
import { type Database, sql } from '#platform/db/database.ts';
import { Turn } from '#platform/timing/turns.ts';
import { NewKey, Obstacle, type Placing, type Response } from '#quiz/questions/grouping.ts';
import { findQuestion, type Question } from '#quiz/quizzes/quiz.ts';
import { type Definition, typeOf } from '#quiz/types/index.ts';
import { languageOf } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import type { AnalysisKind, Study } from './analysis.ts';
import { AnswerTally, rankOf, type Source, type Tallied } from './answer-tally.ts';
import { readTypedAnswers, type TypedAnswer } from './typed-answers.ts';

const Parameters = z.object({ questionId: z.int(), versionId: z.int() });
type Parameters = z.infer<typeof Parameters>;

const AnswerGroup = z.object({
  id: z.string(),
  blank: z.string(),
  answer: z.string(),
  relation: z.string().nullable(),
  language: z.string().nullable(),
  count: z.int(),
  /** The least that a member earns of the blank. */
  share: z.number(),
  /** What accepting it adds to each translation of the published version, or why it cannot. */
  keys: z.union([z.array(z.object({ language: z.string().nullable(), key: NewKey })), Obstacle]),
});
export type AnswerGroup = z.infer<typeof AnswerGroup>;

const AnswerGroups = z.object({
  groups: z.array(AnswerGroup),
  /** The graded attempts that have anything in a blank. */
  attempts: z.int(),
  leftOut: z.object({ groups: z.int(), answers: z.int() }),
});
export type AnswerGroups = z.infer<typeof AnswerGroups>;

/** What was typed into one question's blanks. `versionId` is the published version's. */
export const ANSWER_GROUPS: AnalysisKind<Parameters, AnswerGroups> = {
  name: 'answer-groups',
  parameters: Parameters,
  result: AnswerGroups,
  run: groupAnswers,
};

interface Sorter extends Source {
  sort: (response: Response) => Placing<Definition>[];
}

async function groupAnswers(study: Study, parameters: Parameters): Promise<AnswerGroups> {
  const tally = new AnswerTally();
  const sorters = new Map<string, Sorter>();
  let attempts = 0;
  for await (const chunk of readTypedAnswers(study, parameters.questionId)) {
    let turn = new Turn();
    for (const typed of chunk) {
      const cohort = `${typed.versionId} ${typed.keyVersionId} ${typed.language ?? ''}`;
      const sorter = sorters.get(cohort) ?? (await sorterFor(study.db, parameters, typed));
      sorters.set(cohort, sorter);
      const placings = sorter.sort(typed);
      for (const placing of placings) tally.add(placing, sorter);
      if (placings.length > 0) attempts += 1;
      if (turn.isOver) turn = await study.giveWay().then(() => new Turn());
    }
  }

  const { listed, leftOut } = await tally.finish(study.giveWay);
  const translations = await translationsOf(study.db, parameters);
  const groups: AnswerGroup[] = [];
  for (const group of listed) {
    await study.giveWay();
    groups.push(describe(group, translations));
  }
  return { groups, attempts, leftOut };
}

async function sorterFor(
  db: Database,
  { questionId, versionId }: Parameters,
  typed: TypedAnswer,
): Promise<Sorter> {
  const own = await getQuiz(db, typed);
  const keyed = await getQuiz(db, { versionId: typed.keyVersionId, language: own.language });
  const published = await getQuiz(db, { versionId, language: own.language });
  const seen = findQuestion(own, questionId);
  const ofItsType = (question: Question | undefined): Question | undefined =>
    question?.definition.type === seen?.definition.type ? question : undefined;
  const sort =
    seen &&
    typeOf(seen.definition).grouping?.sorterFor({
      seen,
      keyed: ofItsType(findQuestion(keyed, questionId)) ?? seen,
      published: ofItsType(findQuestion(published, questionId)),
      language: languageOf(typed, own),
    });
  // In an earlier version the question may have been of a type without blanks.
  return { language: published.language, sort: sort ?? (() => []) };
}

/** The published question in each language in which it has blanks. */
async function translationsOf(
  db: Database,
  { questionId, versionId }: Parameters,
): Promise<Map<string | null, Question>> {
  const languages = await db.all(
    z.object({ language: z.string().nullable() }),
    sql`select json_array_elements(quizzes) ->> 'language' as language from exam_versions where id = ${versionId}`,
  );
  const translations = new Map<string | null, Question>();
  for (const { language } of languages) {
    const question = findQuestion(await getQuiz(db, { versionId, language }), questionId);
    if (question && typeOf(question.definition).grouping) translations.set(language, question);
  }
  return translations;
}

function describe(group: Tallied, translations: Map<string | null, Question>): AnswerGroup {
  const { name, first, language, count, leastShare, spellings } = group;
  const [commonest] = [...spellings].sort(([, a], [, b]) => b - a);
  return {
    id: hash('sha256', name).slice(0, 20),
    blank: first.blank,
    answer: commonest?.[0] ?? first.label,
    relation: first.relation ?? null,
    language,
    count,
    share: leastShare,
    keys: leastShare === 1 ? 'is_correct' : keysFor(group, translations),
  };
}

function keysFor(
  { members, first }: Tallied,
  translations: Map<string | null, Question>,
): AnswerGroup['keys'] {
  const ranked = [...members].sort(([, a], [, b]) => rankOf(b) - rankOf(a));
  const keys = new Map<string | null, NewKey>();
  for (const [{ language }, member] of ranked) {
    const question = translations.get(language);
    const key = question ? member.keyFor(question) : 'other_problem';
    if (typeof key === 'string') return key;
    if (!keys.has(language)) keys.set(language, key);
  }
  // A number is accepted also where nobody has typed it yet, if the blank is the same there.
  for (const [language, question] of first.isWording ? [] : translations) {
    const key = keys.get(language) ?? ranked[0]?.[1].keyFor(question);
    if (typeof key === 'object') keys.set(language, key);
  }
  return [...keys].map(([language, key]) => ({ language, key }));
}
