import { z } from 'zod';
import { sql, type Sql } from '#platform/db/database.ts';
import { Recognised, Tracer } from '#quiz/leaks/tracer.ts';
import { Quiz } from '#quiz/quizzes/quiz.ts';
import type { Variant } from '#quiz/variants/variant.ts';
import type { AnalysisKind, Study } from './analysis.ts';
import { inChunks } from './in-chunks.ts';

/** Among more students than this, a match points at nobody. */
const MOST_SUSPECTS = 20;

const MOST_LISTED = 200;

const Trace = z.object({
  verdict: z.enum(['traced', 'too_many', 'no_match', 'not_recognised']),
  questions: z.array(Recognised),
  /** Of those that match. */
  attempts: z.int(),
  students: z.int(),
  /** How many have begun the exam. */
  allStudents: z.int(),
  /** Those that began first. */
  attemptIds: z.array(z.int()),
});
export type Trace = z.infer<typeof Trace>;

/** `key` names the text. `begun` changes when an attempt begins, which no result shows. */
export const TraceRequest = z.object({ key: z.string(), text: z.string(), begun: z.string() });

const Shown = z.object({ id: z.int(), variant: z.custom<Variant>() });

/** The attempts that were shown the values of a leaked question. */
export const TRACE: AnalysisKind<z.infer<typeof TraceRequest>, Trace> = {
  name: 'trace',
  parameters: TraceRequest,
  result: Trace,
  async run(study, { text }) {
    const { db, examId } = study;
    const tracer = new Tracer(text);
    const ids = await db.unprepared.ids(sql`select id from ${begunAttempts(examId)} order by id`);
    await considerQuestions(study, tracer);

    const wanted = new Set(tracer.questionIds);
    const read = (chunk: number[]): Promise<z.infer<typeof Shown>[]> =>
      db.unprepared.all(
        Shown,
        sql`select attempt_id as id, questions as variant from variants where attempt_id = any(${chunk})`,
      );
    for await (const rows of inChunks(study, { ids: wanted.size > 0 ? ids : [], share: 1 }, read)) {
      for (const [index, { id, variant }] of rows.entries()) {
        for (const question of variant) tracer.show(id, question);
        if (index % 50 === 49) await study.giveWay();
      }
    }
    return summarise(study, tracer.conclude());
  },
};

/** Only they have seen their questions. */
export function begunAttempts(examId: number): Sql {
  return sql`attempts where exam_id = ${examId} and origin <> 'preview' and started_at is not null`;
}

async function considerQuestions({ db, examId, giveWay }: Study, tracer: Tracer): Promise<void> {
  const versionIds = await db.unprepared.ids(sql`
    select distinct version_id as id from ${begunAttempts(examId)} order by 1 desc`);
  for (const id of versionIds) {
    const { quizzes } = await db.one(
      z.object({ quizzes: z.array(Quiz) }),
      sql`select quizzes from exam_versions where id = ${id}`,
    );
    for (const { questions, language } of quizzes) {
      for (const question of questions) {
        tracer.consider(question, language);
        await giveWay();
      }
    }
  }
}

async function summarise(
  { db, examId }: Study,
  { questions, attemptIds }: ReturnType<Tracer['conclude']>,
): Promise<Trace> {
  const matching = sql`attempts where id = any(${attemptIds})`;
  const counts = await db.unprepared.one(
    Trace.pick({ students: true, allStudents: true }),
    sql`select (select count(distinct candidate_id) from ${matching}) as students,
               (select count(distinct candidate_id) from ${begunAttempts(examId)}) as all_students`,
  );
  return {
    verdict: verdictOn(questions, counts),
    questions,
    attempts: attemptIds.length,
    ...counts,
    attemptIds: await db.unprepared.ids(sql`
      select id from ${matching} order by started_at, id limit ${MOST_LISTED}`),
  };
}

function verdictOn(
  questions: Recognised[],
  { students, allStudents }: Pick<Trace, 'students' | 'allStudents'>,
): Trace['verdict'] {
  if (questions.length === 0) return 'not_recognised';
  if (students === 0) return 'no_match';
  const isMostOfClass = students > 1 && students > allStudents / 2;
  return students > MOST_SUSPECTS || isMostOfClass ? 'too_many' : 'traced';
}
