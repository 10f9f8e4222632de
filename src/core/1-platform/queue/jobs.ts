import type { Sql } from '../db/database.ts';

export const QUEUE_NAMES = [
  'attempts',
  'grading',
  'regrades',
  'deliveries',
  'maintenance',
] as const;
export type QueueName = (typeof QUEUE_NAMES)[number];

/**
 * A job is a wake-up call. It names a row, and what there is to do is read from that row, so a job
 * may be lost, late or run twice. Its data is `{name, [field]: id}`, which outlives an upgrade.
 */
export interface JobKind {
  name: string;
  field: string;
  queue: QueueName;
  /** With one, a job is dropped while another for the same row waits or runs. */
  key?: string;
  /**
   * Selects the ids that have owed it since before a moment, the oldest first. Owed work has no
   * table of its own that could drift: it is the state of the rows themselves.
   */
  owedSince?: (moment: Sql) => Sql;
}

/** A job that several rows share has this in place of its field, with all their ids. */
export function fieldOfMany({ field }: JobKind): string {
  return `${field}s`;
}
