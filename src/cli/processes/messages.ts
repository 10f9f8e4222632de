import { z } from 'zod';

/** Tells a child of the supervisor its role. It is not a setting. */
export const ROLE_VARIABLE = 'GRADELINE_SUPERVISED_AS';

/** The supervisor's only message. A socket comes with it. */
export const CONNECTION = 'connection';

/** What a child tells its supervisor. */
export const Report = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ready') }),
  z.object({ type: z.literal('failed'), message: z.string() }),
  // The answers to a connection. A child that is stopping declines.
  z.object({ type: z.literal('taken') }),
  z.object({ type: z.literal('declined') }),
]);
export type Report = z.infer<typeof Report>;

/** Resolves when the report is sent, or cannot be since the supervisor has gone. */
export function tell(report: Report): Promise<void> {
  return new Promise((resolve) => process.send?.(report, () => resolve()));
}
