import type { RequestHandler } from 'express';
import { SITE } from '#tenancy/access/authority.ts';
import { authenticate } from '../access/authenticate.ts';
import { type Api, Call } from '../http/call.ts';
import { ownWire } from '../http/own-wire.ts';

/** bull-board styles itself inline. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

/** bull-board, for the token or session of someone with `manage_jobs` in the site admins' account. */
export function queueBoard(api: Api): RequestHandler {
  let board: RequestHandler | undefined;
  return async function guardedBoard(request, response, next) {
    (await authenticate(new Call(api, request, ownWire))).require('manage_jobs', SITE);
    response.set({ 'Content-Security-Policy': POLICY, 'Referrer-Policy': 'same-origin' });
    // Loaded late, since most processes are never asked for it.
    board ??= (await import('./bull-board.ts')).createBoard(api);
    board(request, response, next);
  };
}
