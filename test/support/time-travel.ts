import { submitOverdueAttempts } from '#records/attempts/submit.ts';
import { giveAllOwedTime } from '#operations/room/give-time.ts';
import { notePulse } from '#operations/room/outages.ts';
import type { useGradeline } from './gradeline.ts';

type Gradeline = ReturnType<typeof useGradeline>;

const MOMENTS = {
  exams: ['unlock_at', 'lock_at'],
  attempts: ['started_at', 'state_changed_at', 'timer_ends_at', 'end_at', 'finished_at'],
  time_grants: ['from_at', 'until_at'],
  attempt_sources: ['heard_at'],
  uptime: ['up_at', 'lapses_at'],
};

/** Lets time pass by moving every stored moment back. While `down`, no API process has been heard. */
export async function pass(gradeline: Gradeline, minutes: number, { down = false } = {}) {
  const { core } = gradeline;
  await notePulse(core, 30);
  const shifts = Object.entries(MOMENTS)
    .filter(([table]) => down || table !== 'uptime')
    .map(([table, columns]) => {
      const moves = columns.map(
        (column) => `${column} = ${column} - make_interval(secs => ${minutes * 60})`,
      );
      return `update ${table} set ${moves.join()}`;
    });
  await gradeline.sql(shifts.join(';'));
  // A worker may be back before the API.
  await submitOverdueAttempts(core);
  await notePulse(core, 30);
  await giveAllOwedTime(core);
  await submitOverdueAttempts(core);
}
