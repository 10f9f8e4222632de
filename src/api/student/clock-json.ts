import { z } from 'zod';
import { type Attempt, AttemptState, secondsLeft } from '#records/attempts/attempt.ts';
import { type Announcement, listAnnouncements } from '#operations/room/announcements.ts';
import type { Api } from '../http/call.ts';
import { moment } from '../http/replies.ts';

export const AttemptStateJson = AttemptState.meta({ id: 'AttemptState' });

export const ClockJson = z
  .object({
    state: AttemptStateJson,
    end_at: moment.nullable(),
    time_left: z.int().nullable().describe('In seconds.'),
    server_time: moment,
    paused: z.boolean(),
    announcement_count: z.int(),
  })
  .meta({ id: 'Clock' });
export type ClockJson = z.infer<typeof ClockJson>;

/** Every reply to a page has this, so a page that is saving answers needs no heartbeat. */
export function clockJson(attempt: Attempt): ClockJson {
  return {
    state: attempt.state,
    end_at: attempt.endAt,
    time_left: secondsLeft(attempt),
    server_time: attempt.now,
    paused: attempt.isPaused,
    announcement_count: attempt.announcementCount,
  };
}

export const AnnouncementJson = z
  .object({ text: z.string(), created_at: moment })
  .meta({ id: 'Announcement' });
export type AnnouncementJson = z.infer<typeof AnnouncementJson>;

export function announcementJson({ text, createdAt }: Announcement): AnnouncementJson {
  return { text, created_at: createdAt };
}

export async function announcementsJson(
  { core }: Api,
  attempt: Attempt,
): Promise<AnnouncementJson[]> {
  if (attempt.announcementCount === 0) return [];
  return (await listAnnouncements(core.db, attempt.examId)).map(announcementJson);
}
