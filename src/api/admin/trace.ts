import { z } from 'zod';
import { LONGEST_LEAK } from '#quiz/leaks/leak.ts';
import { readAttemptRecords } from '#records/attempts/records.ts';
import { askForTrace, keyOfLeak } from '#operations/analyses/ask-trace.ts';
import { describeTrace } from '#operations/analyses/trace-sentence.ts';
import { theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { paragraphsField } from '../http/input.ts';
import { moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { AttemptStateJson } from '../student/clock-json.ts';
import { analysisReply, UnfinishedJson } from './analysis-reply.ts';

const Leak = z.strictObject({ text: paragraphsField(LONGEST_LEAK) });

const Trace = z
  .object({
    key: z.string(),
    verdict: z.enum(['traced', 'too_many', 'no_match', 'not_recognised']),
    summary: z.string(),
    questions: z.array(
      z.object({
        file: z.string(),
        title: z.string(),
        language: z.string().nullable(),
        values: z.array(z.object({ name: z.string(), value: z.string() })),
        attempts: z.int(),
      }),
    ),
    count: z.int(),
    students: z.int(),
    all_students: z.int(),
    results: z.array(
      z.object({
        attempt_id: z.int(),
        user_id: z.int(),
        name: z.string(),
        email: z.string().nullable(),
        state: AttemptStateJson,
        version: z.int(),
        language: z.string().nullable(),
        started_at: moment.nullable(),
        finished_at: moment.nullable(),
      }),
    ),
    as_of: moment,
  })
  .meta({ id: 'Trace' });

export const traceRoute = route(
  {
    method: 'post',
    path: '/exams/:exam/trace',
    rule: holding('view_all_grades', theExam),
    body: Leak,
    replies: { 200: Trace, 202: UnfinishedJson.extend({ key: z.string() }) },
  },
  async (call, { grant, body }) => {
    const analysis = await askForTrace(call.core, grant.exam, body.text);
    const ids = analysis.state === 'done' ? analysis.result.attemptIds : [];
    const attempts = await readAttemptRecords(call.core.db, ids);
    // The console's page finds the text by its key, so an unfinished answer has it too.
    const keyed = { key: keyOfLeak(body.text) };
    return analysisReply(
      analysis,
      (trace) => ({
        verdict: trace.verdict,
        summary: describeTrace(trace),
        questions: trace.questions,
        count: trace.attempts,
        students: trace.students,
        all_students: trace.allStudents,
        results: attempts.map((attempt) => ({
          attempt_id: attempt.id,
          user_id: attempt.userId,
          name: attempt.name,
          email: attempt.email,
          state: attempt.state,
          version: attempt.version,
          language: attempt.language,
          started_at: attempt.startedAt,
          finished_at: attempt.finishedAt,
        })),
      }),
      keyed,
    );
  },
);
