import type { Send } from '../core/deliveries/delivery.ts';
import { createSender } from '../workers/sender.ts';
import type { Run } from './with-run.ts';

/** The way out for deliveries, and for fetching an LMS's keys. */
export function openSender({ settings, teardown }: Run, trustedOrigin?: string): Send {
  const allowedRanges = settings.GRADELINE_CALLBACK_ALLOW_CIDRS;
  const { send, close } = createSender({ allowedRanges, trustedOrigin });
  teardown.add(close);
  return send;
}
