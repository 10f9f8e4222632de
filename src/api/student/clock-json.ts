import { type Attempt, secondsLeft } from '#records/attempts/attempt.ts';
import { type Announcement, listAnnouncements } from '#operations/room/announcements.ts';
import type { Api } from '../http/call.ts';

/** Every reply to a page has this, so a page that is saving answers needs no heartbeat. */
export function clockJson(attempt: Attempt): object {
  return {
    state: attempt.state,
    end_at: attempt.endAt,
    time_left: secondsLeft(attempt),
    server_time: attempt.now,
    paused: attempt.isPaused,
    announcement_count: attempt.announcementCount,
  };
}

export function announcementJson({ text, createdAt }: Announcement): object {
  return { text, created_at: createdAt };
}

export async function announcementsJson({ core }: Api, attempt: Attempt): Promise<object[]> {
  if (attempt.announcementCount === 0) return [];
  return (await listAnnouncements(core.db, attempt.examId)).map(announcementJson);
}
