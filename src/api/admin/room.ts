import { z } from 'zod';
import { secondsLeft } from '#records/attempts/attempt.ts';
import { type AttemptEvent, listEvents } from '#records/attempts/events.ts';
import {
  announce,
  listAnnouncements,
  LONGEST_ANNOUNCEMENT,
} from '#operations/room/announcements.ts';
import { reopenFinished } from '#operations/room/reopen.ts';
import { readRoom, type Seat } from '#operations/room/room.ts';
import {
  extendAttempts,
  isPaused,
  listTimeGrants,
  pauseExam,
  resumeExam,
  type TimeGrant,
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
import { json, type Reply } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { announcementJson } from '../student/clock-json.ts';
import { configReply } from '../student/lockdown.ts';
import { ListQuery, listReply, pageFrom, pageOf } from './lists.ts';

export const RoomQuery = ListQuery.extend({ search: unlessEmpty(lineField(255)) });

const minutes = numberField(0.01, 1440);

/** Strict, because a misspelt `attempt_ids` must not extend the whole hall. */
const Extension = z.strictObject({
  minutes,
  attempt_ids: listField(idField, 'ids', 50_000)
    .min(1, { error: 'must name an attempt, or be left out' })
    .optional(),
});

function seatJson(seat: Seat): object {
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

function grantJson({ cause, fromAt, seconds, givenTo }: TimeGrant): object {
  return { cause, from: fromAt, seconds, attempts: givenTo };
}

function eventJson({ type, createdAt, details }: AttemptEvent): object {
  return { type, created_at: createdAt, ...details };
}

async function pauseReply({ core }: Call, examId: number): Promise<Reply> {
  return json(202, { paused: isPaused(await listTimeGrants(core.db, examId)) });
}

const watches = holding('view_all_grades', theExam);
const invigilates = holding('manage_grades', theExam);

export const roomRoutes = [
  route(
    { method: 'get', path: '/exams/:exam/room', rule: watches, query: RoomQuery },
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
    },
    async ({ core }, { grant: { actor, exam }, body }) => {
      const extension = { minutes: body.minutes, attemptIds: body.attempt_ids };
      return json(202, grantJson(await extendAttempts(core, actor, exam, extension)));
    },
  ),

  ...Object.entries({ pause: pauseExam, resume: resumeExam }).map(([action, change]) =>
    route(
      {
        method: 'post',
        path: `/exams/:exam/${action}`,
        rule: invigilates,
        body: z.strictObject({}),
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
    },
    async ({ core }, { grant: { actor, exam }, body }) =>
      json(201, announcementJson(await announce(core, actor, exam, body.text))),
  ),

  route(
    { method: 'get', path: '/exams/:exam/announcements', rule: watches, query: ListQuery },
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
    },
    (call, { grant }) => configReply(call.links, grant.exam.id),
  ),

  route(
    {
      method: 'post',
      path: '/attempts/:attempt/reopen',
      rule: holding('manage_grades', theAttempt),
      body: z.strictObject({ minutes }),
    },
    async ({ core }, { grant: { actor, attempt }, body }) => {
      const { state, endAt } = await reopenFinished(core, actor, attempt, body.minutes);
      return json(200, { id: attempt.id, state, end_at: endAt });
    },
  ),

  route(
    {
      method: 'get',
      path: '/attempts/:attempt/events',
      rule: holding('view_all_grades', theAttempt),
      query: ListQuery,
    },
    async (call, { grant, query }) =>
      listReply(call, await listEvents(call.core.db, grant.attempt.id, pageOf(query)), eventJson),
  ),
];
