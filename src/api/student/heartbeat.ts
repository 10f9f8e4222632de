import { z } from 'zod';
import { logPageEvents, PageEventType } from '#records/attempts/events.ts';
import { booleanField, choiceField, integerField, listField, momentField } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { AnnouncementJson, announcementsJson, clockJson, ClockJson } from './clock-json.ts';
import { attemptBearer } from './rules.ts';

const Beat = z.object({
  away: booleanField.optional(),
  announcement_count: integerField(0, 1_000_000).default(0),
  events: listField(
    z.object({ type: choiceField(PageEventType.options), at: momentField }),
    'events',
    100,
  ).default([]),
});

const Heard = ClockJson.extend({
  next_in: z.number().describe('The seconds until the next heartbeat.'),
  announcements: z.array(AnnouncementJson).optional(),
});

export const heartbeatRoute = route(
  {
    method: 'post',
    path: '/api/attempts/:attempt/heartbeat',
    rule: attemptBearer,
    body: Beat,
    replies: { 200: Heard },
  },
  async (call, { grant: attempt, body }) => {
    if (attempt.state === 'running') {
      call.presence.note(attempt, { ...call.source, isAway: body.away });
      await logPageEvents(call.core.db, attempt.id, body.events);
    }
    const hasNews = attempt.announcementCount > body.announcement_count;
    return jsonReply(200, {
      ...clockJson(attempt),
      next_in: call.presence.beatSeconds,
      announcements: hasNews ? await announcementsJson(call, attempt) : undefined,
    });
  },
);
