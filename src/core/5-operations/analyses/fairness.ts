import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { FairnessReport } from '#quiz/fairness/report.ts';
import { Sample } from '#quiz/fairness/sample.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import type { Variant } from '#quiz/variants/variant.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import type { AnalysisKind, Study } from './analysis.ts';
import { readFullCredit } from './full-credit.ts';
import { inChunks } from './in-chunks.ts';

const READING = 0.85;

const SCRIPTED = sql`jsonb_path_query_array(questions, '$[*] ? (exists(@.variables.*))')`;

/** Checking the inside of every variant again would take longer than the analysis. */
const Sheet = z.object({
  attemptId: z.int(),
  candidateId: z.int(),
  versionId: z.int(),
  version: z.int(),
  language: z.string().nullable(),
  grades: z.custom<QuestionGrade[]>(),
  variant: z.custom<Variant>(),
});

/** Whether some values, or some questions of a pool, were harder than the others. */
export const FAIRNESS: AnalysisKind<Record<string, never>, FairnessReport> = {
  name: 'fairness',
  parameters: z.object({}),
  result: FairnessReport,
  async run(study) {
    // The API asks for this kind too, and has no use for the library of statistics.
    const { judgeFairness } = await import('#quiz/fairness/judge.ts');
    const sample = await readSample(study);
    return judgeFairness(sample, (share) => study.advance(READING + (1 - READING) * share));
  },
};

async function readSample(study: Study): Promise<Sample> {
  const { db, examId } = study;
  // A candidate's attempts get their ids in the order of their numbers.
  const ids = await db.unprepared.ids(sql`
    select id from attempts
    where exam_id = ${examId} and origin <> 'preview' and started_at is not null
      and state in ('graded', 'pending_review')
    order by id`);
  const hasFullCredit = await readFullCredit(db, examId);
  const read = (chunk: number[]): Promise<z.infer<typeof Sheet>[]> =>
    db.unprepared.all(
      Sheet,
      sql`select a.id as attempt_id, a.candidate_id, a.version_id, a.language,
                 (select number from exam_versions where id = a.version_id) as version,
                 (select grades from results where attempt_id = a.id and revision = a.revision),
                 (select ${SCRIPTED} from variants where attempt_id = a.id) as variant
          from attempts a where a.id = any(${chunk}) order by a.id`,
    );

  const sample = new Sample();
  const candidates = new Set<number>();
  for await (const sheets of inChunks(study, { ids, share: READING }, read)) {
    for (const sheet of sheets) {
      sample.add({
        ...sheet,
        isFirst: !candidates.has(sheet.candidateId),
        quiz: await getQuiz(db, sheet),
        hasFullCredit: (questionId) => hasFullCredit(sheet.attemptId, questionId),
      });
      candidates.add(sheet.candidateId);
    }
  }
  return sample;
}
