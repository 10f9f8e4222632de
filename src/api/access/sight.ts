import { type Authority, lacking, type Place } from '#tenancy/access/authority.ts';
import type { SisIdChange } from '#tenancy/accounts/sis-ids.ts';
import type { Reference } from './references.ts';

/** What a caller may see at a place, beyond ids and names. */
export interface Sight {
  logins: boolean;
  sisIds: boolean;
}

interface Viewer {
  actor: Authority;
  place: Place;
}

export function managesSis({ actor, place }: Viewer): boolean {
  return actor.can('manage_sis', { path: place.path.slice(0, 1) });
}

export function seesSisIds(viewer: Viewer): boolean {
  return viewer.actor.can('read_sis', viewer.place) || managesSis(viewer);
}

/** For a route whose rule has shown that the caller may see the user's login. */
export function sightOfStaff(viewer: Viewer): Sight {
  return { logins: true, sisIds: seesSisIds(viewer) };
}

/** For a course's roster, which classmates read too. */
export function sightInCourse(viewer: Viewer): Sight {
  return { logins: viewer.actor.can('manage_students', viewer.place), sisIds: seesSisIds(viewer) };
}

/** A classmate could otherwise learn whose a SIS id or an email is, by asking for it. */
export function requireSightOf({ logins, sisIds }: Sight, users: Reference[]): void {
  const isPlain = (user: Reference): boolean => typeof user === 'number' || user === 'self';
  if (logins || sisIds || users.every(isPlain)) return;
  throw lacking(
    'the permission read_sis or manage_students, which finds users by SIS id or login,',
  );
}

/** Sending back the SIS id that one has read is no change, and neither is leaving it empty. */
export function allowedSisId(
  viewer: Viewer,
  wanted: SisIdChange,
  current: string | null = null,
): SisIdChange {
  if (wanted === undefined || managesSis(viewer)) return wanted;
  if (wanted === current && (current === null || seesSisIds(viewer))) return undefined;
  throw lacking('the permission manage_sis, which sets a SIS id,');
}
