import { z } from 'zod';
import { AttemptState, secondsLeft } from '#records/attempts/attempt.ts';
import { type AttemptEvent, EventType, listEvents } from '#records/attempts/events.ts';
import {
  announce,
  listAnnouncements,
  LONGEST_ANNOUNCEMENT,
} from '#operations/room/announcements.ts';
import { reopenFinished } from '#operations/room/reopen.ts';
import { readRoom, type Seat, Trouble } from '#operations/room/room.ts';
import {
  extendAttempts,
  isPaused,
  listTimeGrants,
  pauseExam,
  resumeExam,
  TimeGrant,
} from '#operations/room/time-grants.ts';
import { theAttempt, theExam } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { MB } from '../http/body.ts';
import type { Call } from '../http/call.ts';
import {
  idField,
  lineField,
  listField,
  numberField,
  paragraphsField,
  unlessEmpty,
} from '../http/input.ts';
import { type JsonReply, jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { announcementJson, AnnouncementJson, AttemptStateJson } from '../student/clock-json.ts';
import { configReply, SEB_CONFIG } from '../student/lockdown.ts';
import { AnswerJson } from '../student/question-json.ts';
import { listOf, ListQuery, listReply, pageFrom, pageOf } from './lists.ts';

export const RoomQuery = ListQuery.extend({ search: unlessEmpty(lineField(255)) });

const minutes = numberField(0.01, 1440);

/** Strict, because a misspelt `attempt_ids` must not extend the whole hall. */
const Extension = z.strictObject({
  minutes,
  attempt_ids: listField(idField, 'ids', 50_000)
    .min(1, { error: 'must name an attempt, or be left out' })
    .optional(),
});

const SeatJson = z
  .object({
    attempt_id: z.int().nullable(),
    user_id: z.int(),
    name: z.string(),
    email: z.string().nullable(),
    state: z.enum([...AttemptState.options, 'absent']),
    trouble: Trouble.nullable(),
    answered: z.int(),
    questions: z.int().nullable(),
    end_at: moment.nullable(),
    time_left: z.int().nullable(),
    seconds_added: z.number(),
    last_heard_at: moment.nullable(),
  })
  .meta({ id: 'Seat' });
type SeatJson = z.infer<typeof SeatJson>;

function seatJson(seat: Seat): SeatJson {
  return {
    attempt_id: seat.id,
    user_id: seat.userId,
    name: seat.name,
    email: seat.email,
    state: seat.state,
    trouble: seat.trouble,
    answered: seat.answered,
    questions: seat.questions,
    end_at: seat.endAt,
    time_left: secondsLeft(seat),
    seconds_added: seat.secondsAdded,
    last_heard_at: seat.heardAt,
  };
}

const TimeGrantJson = z
  .object({
    cause: TimeGrant.shape.cause,
    from: moment,
    seconds: z.number().nullable(),
    attempts: z.int().nullable(),
  })
  .meta({ id: 'TimeGrant' });
type TimeGrantJson = z.infer<typeof TimeGrantJson>;

function grantJson({ cause, fromAt, seconds, givenTo }: TimeGrant): TimeGrantJson {
  return { cause, from: fromAt, seconds, attempts: givenTo };
}

const AttemptEventJson = z
  .object({
    type: EventType,
    created_at: moment,
    question_id: z.int().optional(),
    question_ids: z.array(z.int()).optional(),
    flagged: z.boolean().optional(),
    answer: AnswerJson.nullable().optional(),
    length: z.int().optional(),
    seconds: z.number().optional(),
    by: z.string().optional(),
    user_id: z.int().optional(),
    address: z.string().optional(),
    user_agent: z.string().optional(),
  })
  .meta({ id: 'AttemptEvent' });
type AttemptEventJson = z.infer<typeof AttemptEventJson>;

function eventJson({ type, createdAt, details }: AttemptEvent): AttemptEventJson {
  // The answer was checked when it was saved.
  return { type, created_at: createdAt, ...details } as AttemptEventJson;
}

async function pauseReply(
  { core }: Call,
  examId: number,
): Promise<JsonReply<202, { paused: boolean }>> {
  return jsonReply(202, { paused: isPaused(await listTimeGrants(core.db, examId)) });
}

const Room = listOf(SeatJson)
  .extend({
    counts: z.object({
      students: z.int(),
      running: z.int(),
      finished: z.int(),
      not_begun: z.int(),
      in_trouble: z.int(),
    }),
    paused: z.boolean(),
    time_given: z.array(TimeGrantJson),
  })
  .meta({ id: 'Room' });

const watches = holding('view_all_grades', theExam);
const invigilates = holding('manage_grades', theExam);

export const roomRoutes = [
  route(
    {
      method: 'get',
      path: '/exams/:exam/room',
      rule: watches,
      query: RoomQuery,
      replies: { 200: Room },
    },
    async (call, { grant: { exam }, query }) => {
      const room = await readRoom(call.core.db, exam.id, query, pageOf(query));
      const grants = await listTimeGrants(call.core.db, exam.id);
      const { notBegun, inTrouble, ...counts } = room.counts;
      return listReply(call, room, seatJson, {
        counts: { ...counts, not_begun: notBegun, in_trouble: inTrouble },
        paused: isPaused(grants),
        time_given: grants.map(grantJson),
      });
    },
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/extend',
      rule: invigilates,
      body: Extension,
      bodyLimit: MB,
      replies: { 202: TimeGrantJson },
    },
    async ({ core }, { grant: { actor, exam }, body }) => {
      const extension = { minutes: body.minutes, attemptIds: body.attempt_ids };
      return jsonReply(202, grantJson(await extendAttempts(core, actor, exam, extension)));
    },
  ),

  ...Object.entries({ pause: pauseExam, resume: resumeExam }).map(([action, change]) =>
    route(
      {
        method: 'post',
        path: `/exams/:exam/${action}`,
        rule: invigilates,
        body: z.strictObject({}),
        replies: { 202: z.object({ paused: z.boolean() }) },
      },
      async (call, { grant: { actor, exam } }) => {
        await change(call.core, actor, exam);
        return pauseReply(call, exam.id);
      },
    ),
  ),

  route(
    {
      method: 'post',
      path: '/exams/:exam/announcements',
      rule: invigilates,
      body: z.strictObject({ text: paragraphsField(LONGEST_ANNOUNCEMENT) }),
      replies: { 201: AnnouncementJson },
    },
    async ({ core }, { grant: { actor, exam }, body }) =>
      jsonReply(201, announcementJson(await announce(core, actor, exam, body.text))),
  ),

  route(
    {
      method: 'get',
      path: '/exams/:exam/announcements',
      rule: watches,
      query: ListQuery,
      replies: { 200: listOf(AnnouncementJson) },
    },
    async (call, { grant, query }) =>
      listReply(
        call,
        pageFrom(await listAnnouncements(call.core.db, grant.exam.id), query),
        announcementJson,
      ),
  ),

  route(
    {
      method: 'get',
      path: '/exams/:exam/seb',
      rule: holding(['manage_assignments', 'view_all_grades'], theExam),
      replies: { 200: SEB_CONFIG },
    },
    (call, { grant }) => configReply(call.links, grant.exam.id),
  ),

  route(
    {
      method: 'post',
      path: '/attempts/:attempt/reopen',
      rule: holding('manage_grades', theAttempt),
      body: z.strictObject({ minutes }),
      replies: {
        200: z.object({ id: z.int(), state: AttemptStateJson, end_at: moment.nullable() }),
      },
    },
    async ({ core }, { grant: { actor, attempt }, body }) => {
      const { state, endAt } = await reopenFinished(core, actor, attempt, body.minutes);
      return jsonReply(200, { id: attempt.id, state, end_at: endAt });
    },
  ),

  route(
    {
      method: 'get',
      path: '/attempts/:attempt/events',
      rule: holding('view_all_grades', theAttempt),
      query: ListQuery,
      replies: { 200: listOf(AttemptEventJson) },
    },
    async (call, { grant, query }) =>
      listReply(call, await listEvents(call.core.db, grant.attempt.id, pageOf(query)), eventJson),
  ),
];
