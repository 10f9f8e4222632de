import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { type Attempt, languageOf } from '../attempts/attempt.ts';
import type { Core } from '../core.ts';
import { sql } from '../db/database.ts';
import { isTooLong } from '../quiz/draw.ts';
import { gradeOf, type QuestionGrade } from '../quiz/grade.ts';
import type { Question, Quiz } from '../quiz/quiz.ts';
import { type Rejudge, rekey, type SkipReason } from '../quiz/rekey/rekey.ts';
import type { RunScripts } from '../quiz/scripts.ts';
import type { Answer } from '../quiz/types/contract.ts';
import { instantiate } from '../quiz/types/index.ts';
import type { Variables } from '../quiz/variables.ts';
import { Variant, type VariantQuestion } from '../quiz/variant.ts';
import type { Workbench } from '../workbench.ts';
import { needsKey } from './policy.ts';
import { policyFor, type Regrade } from './regrade.ts';

export type Subject = Pick<Attempt, 'id' | 'versionId' | 'language'>;

export type Rescored = { grade: QuestionGrade; key: Answer | null } | SkipReason;

/** A question that a regrade must look at, in the attempts of one version and language. */
interface Touched {
  seen: Question;
  corrected: Question | undefined;
  language: string;
  /** The stored variables will not do. */
  runsScript: boolean;
  /** Without scripts, one comparison serves every student. */
  shared?: Rejudge | SkipReason;
}

const Sheet = z.object({
  id: z.int(),
  variant: Variant,
  answers: z.record(z.string(), z.custom<Answer>()),
});

/** For each attempt, by question id: what the regrade's key gives. Unchanged questions are left out. */
export async function rescore(
  core: Core,
  { regrade, earlier }: { regrade: Regrade; earlier: Regrade[] },
  subjects: readonly Subject[],
  { runnerFor, giveWay }: Workbench,
): Promise<Map<number, Map<number, Rescored>>> {
  const groups = new Map<string, Subject[]>();
  for (const subject of subjects) {
    const key = `${subject.versionId} ${subject.language ?? ''}`;
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(subject);
  }

  const results = new Map<number, Map<number, Rescored>>();
  for (const group of groups.values()) {
    const touched = group[0] ? await findTouched(core, regrade, earlier, group[0]) : [];
    if (touched.length === 0) continue;
    const sheets = await readSheets(core, group, touched);
    for (const { id } of sheets) results.set(id, new Map());

    for (const question of touched) {
      await giveWay();
      const entries = sheets.flatMap((sheet) =>
        sheet.variant
          .filter(({ id }) => id === question.seen.id)
          .map((entry) => ({ sheet, entry })),
      );
      const outcomes = await variablesFor(
        question,
        entries.map(({ entry }) => entry),
        runnerFor(regrade.versionId),
      );
      for (const [index, { sheet, entry }] of entries.entries()) {
        results
          .get(sheet.id)
          ?.set(entry.id, rescoreOne(question, entry, outcomes[index], sheet.answers[entry.id]));
      }
    }
  }
  return results;
}

/** An earlier regrade's change counts too, since this version may take it back. */
async function findTouched(
  { quizzes }: Core,
  regrade: Regrade,
  earlier: Regrade[],
  subject: Subject,
): Promise<Touched[]> {
  const seenQuiz = await quizzes.get(subject);
  const inVersion = ({ versionId }: Regrade): Promise<Quiz> =>
    quizzes.get({ versionId, language: seenQuiz.language });
  const [target, ...others] = await Promise.all([regrade, ...earlier].map(inVersion));

  return seenQuiz.questions.flatMap((seen) => {
    const twinIn = (quiz: Quiz | undefined): Question | undefined =>
      quiz?.questions.find(({ id }) => id === seen.id);
    const isSame = (quiz: Quiz | undefined): boolean =>
      isDeepStrictEqual(contentOf(twinIn(quiz)), contentOf(seen));
    if (!needsKey(policyFor(regrade, seen.id)) || [target, ...others].every(isSame)) return [];

    const corrected = twinIn(target);
    const script = corrected?.script;
    const isCovered =
      script?.source === seen.script?.source &&
      script?.names.every((name) => seen.script?.names.includes(name));
    return {
      seen,
      corrected,
      language: languageOf(subject, seenQuiz),
      runsScript: Boolean(script) && !isCovered,
    };
  });
}

function contentOf(question: Question | undefined): unknown {
  return [question?.definition, question?.script?.source];
}

function readSheets(
  { db }: Core,
  subjects: Subject[],
  touched: Touched[],
): Promise<z.infer<typeof Sheet>[]> {
  const questionIds = touched.map(({ seen }) => seen.id);
  const wanted = `$[*] ? (${questionIds.map((id) => `@.id == ${id}`).join(' || ')})`;
  return db.all(
    Sheet,
    sql`select attempt_id as id, jsonb_path_query_array(questions, ${wanted}) as variant, (
          select coalesce(json_object_agg(question_id, value), '{}') from answers
          where attempt_id = v.attempt_id and question_id + 0 = any(${questionIds}::bigint[]) and value is not null
        ) as answers
        from variants v where attempt_id = any(${subjects.map(({ id }) => id)})`,
  );
}

/** The corrected question's variables for each entry, or undefined where its script fails. */
async function variablesFor(
  { corrected, runsScript }: Touched,
  entries: VariantQuestion[],
  runScripts: RunScripts,
): Promise<(Variables | undefined)[]> {
  const script = corrected?.script;
  if (!script || !runsScript) return entries.map(({ variables }) => (script ? variables : {}));
  const outcomes = await runScripts(entries.map(({ seed }) => ({ script, seed })));
  return outcomes.map((outcome) =>
    outcome.ok && !isTooLong(script, outcome.variables) ? outcome.variables : undefined,
  );
}

function rescoreOne(
  touched: Touched,
  entry: VariantQuestion,
  variables: Variables | undefined,
  answer: Answer | undefined,
): Rescored {
  const { seen, corrected, language } = touched;
  if (!corrected) return 'removed';
  if (!variables) return 'script_failed';

  const rejudge =
    touched.shared ??
    rekey(
      instantiate(seen.definition, entry.variables).definition,
      instantiate(corrected.definition, variables, language),
    );
  if (!seen.script && !corrected.script) touched.shared = rejudge;

  const judged = typeof rejudge === 'string' ? rejudge : rejudge(entry.layout, answer);
  // The question keeps the worth that the student saw, so that the total stays out of 100.
  return typeof judged === 'string'
    ? judged
    : { grade: gradeOf(seen, judged.verdict), key: judged.key };
}
