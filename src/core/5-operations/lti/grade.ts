import { z } from 'zod';
import { PointsColumn } from '#quiz/format/points.ts';

/** What a gradebook is told, by either version of LTI. */
export const Grade = z.object({
  platformId: z.int(),
  subject: z.string(),
  sourcedId: z.string().nullable(),
  keptScore: PointsColumn,
  keptTotal: PointsColumn,
  awaitsMark: z.boolean(),
  now: z.date(),
});

export type Grade = z.infer<typeof Grade> & { url: string; isNewAttempt: boolean };
