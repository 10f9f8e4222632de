import { z } from 'zod';
import type { Queryable } from '#platform/db/database.ts';
import { found } from '#platform/errors.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Paper } from '#quiz/variants/paper.ts';
import { type Attempt, getAttempt, loadPaper, wrongState } from '#records/attempts/attempt.ts';
import { type AttemptEvent, listEvents, logPageEvents } from '#records/attempts/events.ts';
import type { Candidate } from '#records/candidates/candidate.ts';
import { checkAddress } from '#records/exams/gates.ts';
import { holding, onlyIf } from '../../access/rules.ts';
import { listField } from '../../http/input.ts';
import { jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { checkBrowser } from '../../student/lockdown.ts';
import { time, Time } from '../json.ts';
import { EchoJson } from './canvas-form.ts';
import { PostedEvent } from './event-input.ts';
import { isOwner, OWNER, QUIZ_PATH, theSubmissionOfQuiz } from './locators.ts';
import { EMPTY, NO_CONTENT } from './no-content.ts';
import { formOf } from './question-forms.ts';
import { loadSubmission } from './submission.ts';
import { attemptNumberField } from './taking.ts';

const PATH = `${QUIZ_PATH}/submissions/:submission/events`;

const EVENTS_AT_ONCE = 2000;

const Which = z.object({ attempt: attemptNumberField.optional() });
const Posted = Which.extend({ quiz_submission_events: listField(PostedEvent, 'events', 500) });

const EventDataJson = z.union([
  z.null(),
  z.object({ user_agent: z.string().nullable() }),
  z.array(z.string()),
  z.object({ questionId: z.string(), flagged: z.boolean().optional() }),
  z.array(z.object({ quiz_question_id: z.string(), answer: EchoJson, length: z.int().optional() })),
]);
type EventDataJson = z.infer<typeof EventDataJson>;

const Events = z
  .object({
    quiz_submission_events: z.array(
      z.object({
        id: z.string(),
        event_type: z.enum([
          'session_started',
          'page_blurred',
          'page_focused',
          'question_viewed',
          'question_flagged',
          'question_answered',
        ]),
        event_data: EventDataJson,
        created_at: Time,
      }),
    ),
  })
  .meta({ id: 'CanvasEvents' });

async function attemptOf(db: Queryable, candidate: Candidate, number?: number): Promise<Attempt> {
  const { attempt } = await loadSubmission(db, candidate, number);
  return getAttempt(db, found('attempt', attempt).id);
}

/** Translates one attempt's events, in their order. Those for which Canvas has no type give nothing. */
function translator(paper: Paper): (event: AttemptEvent) => [string, EventDataJson] | undefined {
  const forms = new Map(paper.map(({ question, view }) => [question.id, formOf(view)]));
  const lastAnswers = new Map<number, string | undefined>();

  function answered({
    question_id = 0,
    answer,
    length,
  }: AttemptEvent['details']): EventDataJson | false {
    const [before, now] = [lastAnswers.get(question_id), JSON.stringify(answer)];
    lastAnswers.set(question_id, now);
    // Of a long answer the log has only the length, which does not show whether it has changed.
    if (length === undefined && now === before) return false;
    // It was checked when it was saved.
    const echo = answer ? forms.get(question_id)?.echo(answer as Answer) : null;
    return [{ quiz_question_id: String(question_id), answer: echo ?? null, length }];
  }

  return ({ type, details }) => {
    const { user_agent = null, question_ids, question_id, flagged } = details;
    if (type === 'opened' || type === 'another_device' || type === 'session_started')
      return ['session_started', { user_agent }];
    if (type === 'page_left') return ['page_blurred', null];
    if (type === 'page_back') return ['page_focused', null];
    if (type === 'question_viewed') return [type, question_ids?.map(String) ?? null];
    if (type === 'question_flagged')
      return [type, question_id ? { questionId: String(question_id), flagged } : null];
    const data = type === 'answer_saved' && answered(details);
    return data ? ['question_answered', data] : undefined;
  };
}

/** The whole log in one reply, since canvasapi asks for no second page. */
async function* eventsJson(db: Queryable, attempt: Attempt, paper: Paper): AsyncGenerator<string> {
  const translate = translator(paper);
  let separator = '';
  yield '{"quiz_submission_events":[';
  for (let page = 1; ; page += 1) {
    const { items } = await listEvents(db, attempt.id, { page, perPage: EVENTS_AT_ONCE });
    let chunk = '';
    for (const event of items) {
      const [event_type, event_data] = translate(event) ?? [];
      if (!event_type) continue;
      const [id, created_at] = [String(event.id), time(event.createdAt)];
      chunk += separator + JSON.stringify({ id, event_type, event_data, created_at });
      separator = ',';
    }
    yield chunk;
    if (items.length < EVENTS_AT_ONCE) break;
  }
  yield ']}';
}

export const eventRoutes = [
  route(
    {
      method: 'get',
      path: PATH,
      rule: holding('view_all_grades', theSubmissionOfQuiz),
      query: Which,
      replies: { 200: Events },
    },
    async ({ core }, { grant, query }) => {
      const attempt = await attemptOf(core.db, grant.candidate, query.attempt);
      const body = eventsJson(core.db, attempt, await loadPaper(core, attempt));
      return { ...jsonReply(200, { quiz_submission_events: [] }), body };
    },
  ),

  route(
    {
      method: 'post',
      path: PATH,
      rule: onlyIf(OWNER, theSubmissionOfQuiz, isOwner),
      body: Posted,
      replies: { 204: EMPTY },
    },
    async (call, { grant, body }) => {
      const attempt = await attemptOf(call.core.db, grant.candidate, body.attempt);
      if (attempt.state !== 'running') throw wrongState(attempt);
      checkAddress(attempt, call.address);
      checkBrowser(call, attempt);
      call.presence.note(attempt, call.source);
      const events = body.quiz_submission_events.map(({ at = attempt.now, ...event }) => ({
        ...event,
        at,
      }));
      await logPageEvents(call.core.db, attempt.id, events);
      return NO_CONTENT;
    },
  ),
];
