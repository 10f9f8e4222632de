import { z } from 'zod';
import { LONGEST_LEAK } from '#quiz/leaks/leak.ts';
import { readAttemptRecords } from '#records/attempts/records.ts';
import { askForTrace, keyOfLeak } from '#operations/analyses/ask-trace.ts';
import { describeTrace } from '#operations/analyses/trace-sentence.ts';
import { theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { paragraphsField } from '../http/input.ts';
import { route } from '../http/route.ts';
import { analysisReply } from './analysis-reply.ts';

const Leak = z.strictObject({ text: paragraphsField(LONGEST_LEAK) });

export const traceRoute = route(
  {
    method: 'post',
    path: '/exams/:exam/trace',
    rule: holding('view_all_grades', theExam),
    body: Leak,
  },
  async (call, { grant, body }) => {
    const analysis = await askForTrace(call.core, grant.exam, body.text);
    const ids = analysis.state === 'done' ? analysis.result.attemptIds : [];
    const attempts = await readAttemptRecords(call.core.db, ids);
    // The console's page finds the text by its key, so an unfinished answer has it too.
    const key = keyOfLeak(body.text);
    const keyed = { ...analysis, key };
    return analysisReply(keyed, (trace) => ({
      key,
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
    }));
  },
);
