import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Rejudge, SkipReason } from '#quiz/questions/rekeying.ts';
import { findQuestion, type Question, questionsOf } from '#quiz/quizzes/quiz.ts';
import { gradeOf } from '#quiz/scoring/grade.ts';
import { rekey } from '#quiz/scoring/rekey.ts';
import { isCoveredBy, type RunScripts } from '#quiz/scripts/scripts.ts';
import { inEditionOf, type Variables } from '#quiz/scripts/variables.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import { instantiate } from '#quiz/types/index.ts';
import { isTooLong } from '#quiz/variants/draw.ts';
import { Variant, type VariantQuestion } from '#quiz/variants/variant.ts';
import { type Attempt, languageOf } from '#records/attempts/attempt.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { isNamed, type Terms, weighsKey } from './policy.ts';
import type { Rescore, Rescores } from './rulings.ts';

export type Subject = Pick<Attempt, 'id' | 'versionId' | 'language'>;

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

/** By attempt id, what the regrade's key gives. No other regrade has a part in it. */
export async function rescore(
  parts: Uses<'db'>,
  regrade: Terms,
  subjects: readonly Subject[],
  { runnerFor, giveWay }: Workbench,
): Promise<Map<number, Rescores>> {
  const groups = new Map<string, Subject[]>();
  for (const subject of subjects) {
    const key = `${subject.versionId} ${subject.language ?? ''}`;
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(subject);
  }

  const results = new Map<number, Rescores>();
  for (const group of groups.values()) {
    const touched = group[0] ? await findTouched(parts, regrade, group[0]) : [];
    if (touched.length === 0) continue;
    const sheets = await readSheets(parts, group, touched);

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
        const rescored = rescoreOne(question, entry, outcomes[index], sheet.answers[entry.id]);
        results.set(sheet.id, { ...results.get(sheet.id), [entry.id]: rescored });
      }
    }
  }
  return results;
}

async function findTouched(
  { db }: Uses<'db'>,
  regrade: Terms,
  subject: Subject,
): Promise<Touched[]> {
  const seenQuiz = await getQuiz(db, subject);
  const target = await getQuiz(db, { versionId: regrade.versionId, language: seenQuiz.language });

  return questionsOf(seenQuiz).flatMap((seen) => {
    const corrected = findQuestion(target, seen.id);
    // One that is named is judged again even if unchanged, since typed answers may be read better by now.
    const isUnchanged =
      !isNamed(regrade, seen.id) && isDeepStrictEqual(contentOf(corrected), contentOf(seen));
    if (!weighsKey(regrade, seen.id) || isUnchanged) return [];

    return {
      seen,
      corrected,
      language: languageOf(subject, seenQuiz),
      runsScript: !isCoveredBy(seen.script, corrected?.script ?? null),
    };
  });
}

function contentOf(question: Question | undefined): unknown {
  return [question?.definition, question?.script?.source, question?.penalty];
}

function readSheets(
  { db }: Uses<'db'>,
  subjects: Subject[],
  touched: Touched[],
): Promise<z.infer<typeof Sheet>[]> {
  const questionIds = touched.map(({ seen }) => seen.id);
  // Postgres nests the conditions, and a whole bank of them would cost more than it spares.
  const wanted =
    touched.length > 50
      ? '$[*]'
      : `$[*] ? (${questionIds.map((id) => `@.id == ${id}`).join(' || ')})`;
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
  return outcomes.map((outcome, index) =>
    outcome.ok && !isTooLong(script, outcome.variables)
      ? inEditionOf(entries[index]?.variables ?? {}, outcome.variables)
      : undefined,
  );
}

function rescoreOne(
  touched: Touched,
  entry: VariantQuestion,
  variables: Variables | undefined,
  answer: Answer | undefined,
): Rescore | SkipReason {
  const { seen, corrected, language } = touched;
  if (!corrected) return 'removed';
  if (!variables) return 'script_failed';

  const asSeen = instantiate(seen.definition, entry.variables);
  const rejudge =
    touched.shared ??
    rekey(asSeen.definition, instantiate(corrected.definition, variables, language));
  if (!seen.script && !corrected.script) touched.shared = rejudge;

  const judged = typeof rejudge === 'string' ? rejudge : rejudge(entry.layout, answer);
  if (typeof judged === 'string') return judged;
  // The question keeps the worth that the student saw, so that their total stays as it was.
  const scale = corrected.score > 0 ? seen.score / corrected.score : 1;
  const { outcome, points } = gradeOf(
    { ...seen, penalty: scale * (corrected.penalty ?? 0) },
    judged.verdict,
  );
  const isOwnKey = isDeepStrictEqual(judged.key, asSeen.show(entry.layout).key);
  return { outcome, points, key: isOwnKey ? null : judged.key };
}
