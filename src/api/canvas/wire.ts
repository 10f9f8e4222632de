import { STATUS_CODES } from 'node:http';
import type { RequestHandler } from 'express';
import { isMapping } from '#quiz/files/validate.ts';
import { json } from '../http/reply.ts';
import type { Failure, Wire } from '../http/wire.ts';
import { nestParams } from './nested-params.ts';

export const CANVAS_PREFIX = '/api/v1';

/** What other routes call forbidden or a conflict, and Canvas a bad request. */
const LOCKED = ['exam_not_open', 'exam_closed', 'exam_not_published'];

/** Canvas's conventions. As in Rails, the query and the body make one set of parameters. */
export const canvasWire: Wire = {
  name: 'canvas',
  query: nestParams,

  body(body, query) {
    const posted = body.kind === 'json' ? body.value : nestParams(body.fields);
    return isMapping(posted) ? { ...posted, ...nestParams(query) } : posted;
  },

  tokenIn: (query) => query.findLast(([name]) => name === 'access_token')?.[1],

  failure(_, failure) {
    const status = LOCKED.includes(failure.code) ? 400 : failure.status;
    return json(status, errorBody({ ...failure, status }));
  },
};

/** Every route also answers with `.json` after its path. */
export const dropJsonSuffix: RequestHandler = (request, _response, next) => {
  if (request.url.startsWith(`${CANVAS_PREFIX}/`)) {
    request.url = request.url.replace(/^([^?]*)\.json(?=\?|$)/, '$1');
  }
  next();
};

function errorBody({ status, code, message }: Failure): object {
  const errors = [{ message }];
  if (code === 'missing_token') return { status: 'unauthenticated', errors };
  if (code === 'missing_permission') return { status: 'unauthorized', errors };
  if (code === 'unknown_role') return { message, errors };
  if (status === 401 || status === 404) return { errors };
  return { status: STATUS_CODES[status]?.toLowerCase().replaceAll(' ', '_'), message, errors };
}
