import { ownWire } from '../http/own-wire.ts';
import { seeOther } from '../http/reply.ts';
import type { Wire } from '../http/wire.ts';

export const CONSOLE_PATH = '/admin';
export const SIGN_IN_PATH = '/admin/sign-in';
export const QUEUE_BOARD_PATH = '/admin/queues';

/** Our own conventions, but a browser that is not signed in is sent to do so, and then back. */
export const consoleWire: Wire = {
  ...ownWire,
  failure(call, failure) {
    if (failure.code !== 'missing_token' || !call.isFromBrowser)
      return ownWire.failure(call, failure);
    const query = new URLSearchParams({ next: call.request.originalUrl });
    return seeOther(call.links.path(`${SIGN_IN_PATH}?${query.toString()}`));
  },
};
