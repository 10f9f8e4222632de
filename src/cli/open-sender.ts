import type { Send } from '#outbox/deliveries/delivery.ts';
import { readProxySettings } from '../workers/proxy-settings.ts';
import { createSender } from '../workers/sender.ts';
import type { Run } from './with-run.ts';

/** The way out for deliveries, and for fetching an LMS's keys. */
export function openSender({ settings, teardown }: Run, trustedOrigin?: string): Send {
  const allowedRanges = settings.GRADELINE_CALLBACK_ALLOW_CIDRS;
  const proxyFor = readProxySettings(settings);
  const { send, close } = createSender({ allowedRanges, proxyFor, trustedOrigin });
  teardown.add(close);
  return send;
}
