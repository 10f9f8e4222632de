import { z } from 'zod';
import type { Carrier } from '#outbox/deliveries/delivery.ts';
import type { Outlet } from '#records/results/record.ts';
import { eventOf } from '#records/results/result.ts';
import { holdOrDeliver, sendGrade } from '../lti/grades.ts';

const Payload = z.object({
  attemptId: z.int(),
  revision: z.int(),
  seatId: z.int(),
  event: z.string(),
});

/** Sends a student's kept score to the gradebook of their LMS, once the exam's scores are out. */
export const gradebookOutlet: Outlet & Carrier<z.infer<typeof Payload>> = {
  kind: 'lti',
  payload: Payload,
  deliveriesOf(db, results, cause) {
    const ids = results.flatMap(({ origin, attemptId }) => (origin === 'lti' ? attemptId : []));
    return holdOrDeliver(db, cause === 'cancelled' ? [] : ids, eventOf(cause));
  },
  carry: sendGrade,
};
