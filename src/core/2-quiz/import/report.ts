import { z } from 'zod';

/** What an import tells its teacher. */
export const Report = z.object({
  /** How many the source has, with its passages. */
  questions: z.int(),
  imported: z.int(),
  skipped: z.array(z.object({ name: z.string(), reason: z.string() })),
  /** What has changed on the way. */
  notes: z.array(z.string()),
});

export type Report = z.infer<typeof Report>;
