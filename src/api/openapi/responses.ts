import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { CANVAS_PREFIX } from '../canvas/wire.ts';
import type { OtherReply } from '../http/replies.ts';
import type { Route } from '../http/route.ts';
import type { SchemaCollection } from './schemas.ts';

const OwnError = z
  .object({ error: z.object({ code: z.string(), message: z.string() }) })
  .meta({ id: 'Error' });

const CanvasError = z
  .object({
    errors: z.array(z.object({ message: z.string() })),
    status: z.string().optional(),
    message: z.string().optional(),
  })
  .meta({ id: 'CanvasError' });

const RETRY_AFTER = {
  'Retry-After': {
    description: 'The seconds to wait before sending the request again.',
    required: true,
    schema: { type: 'integer' },
  },
};

/** Any route may answer with these. */
const REFUSALS = [
  { status: '4XX', name: 'Error', description: 'A refusal' },
  { status: '429', name: 'Throttled', description: 'Too many requests', headers: RETRY_AFTER },
  { status: '500', name: 'Failure', description: 'A fault in the server' },
  { status: '503', name: 'Unavailable', description: 'Not possible now', headers: RETRY_AFTER },
];

export function refusalResponses(schemas: SchemaCollection): object {
  const own = ownErrorContent(schemas, OwnError);
  const canvas = { 'application/json': { schema: schemas.add(CanvasError) } };
  return Object.fromEntries(
    REFUSALS.flatMap(({ name, description, headers }) => [
      [name, { description, headers, content: own }],
      [`Canvas${name}`, { description, headers, content: canvas }],
    ]),
  );
}

/** A browser gets a page. */
function ownErrorContent(schemas: SchemaCollection, shape: z.ZodType): object {
  return { 'application/json': { schema: schemas.add(shape) }, 'text/html': {} };
}

export function responsesOf({ path, replies = {} }: Route, schemas: SchemaCollection): object {
  const family = path.startsWith(`${CANVAS_PREFIX}/`) ? 'Canvas' : '';
  const responses: Record<string, object> = {};
  for (const { status, name } of REFUSALS)
    responses[status] = { $ref: `#/components/responses/${family}${name}` };
  for (const [status, reply] of Object.entries(replies)) {
    if (!(reply instanceof z.ZodType)) {
      responses[status] = otherResponse(Number(status), reply);
      continue;
    }
    // A route that uses a refusal's status for a reply of its own may still be refused with it.
    const content =
      status in responses
        ? ownErrorContent(schemas, z.union([reply, OwnError]))
        : { 'application/json': { schema: schemas.add(reply) } };
    responses[status] = { description: STATUS_CODES[status], content };
  }
  return responses;
}

function otherResponse(status: number, { description, mediaTypes }: OtherReply): object {
  if (status >= 300)
    return { description, headers: { Location: { required: true, schema: { type: 'string' } } } };
  if (mediaTypes.length === 0) return { description };
  return { description, content: Object.fromEntries(mediaTypes.map((type) => [type, {}])) };
}
