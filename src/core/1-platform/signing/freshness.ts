import { forbidden } from '../errors.ts';

const OLDEST_MINUTES = 30;
const AHEAD_MINUTES = 5;

/** Any date after 1973 is above this in milliseconds; in seconds it is the year 5138. */
const LOOKS_LIKE_MILLISECONDS = 1e11;

/** Refuses a signed `time`, in seconds since the epoch, that is too old or lies ahead. */
export function checkFreshness(time: string, now: Date): void {
  const seconds = Number(time);
  if (seconds > LOOKS_LIKE_MILLISECONDS) {
    const message = '"time" is in milliseconds. Send seconds since the epoch.';
    throw forbidden('time_in_milliseconds', message);
  }
  const minutesOld = (Math.floor(now.getTime() / 1000) - seconds) / 60;
  if (minutesOld > OLDEST_MINUTES) {
    const message = `This link has expired: it is more than ${OLDEST_MINUTES} minutes old. Go back to your institute's site and open it again.`;
    throw forbidden('link_expired', message);
  }
  if (minutesOld < -AHEAD_MINUTES) {
    const message = `"time" is more than ${AHEAD_MINUTES} minutes in the future. Check the clock of the server that signed it.`;
    throw forbidden('time_in_future', message);
  }
}
