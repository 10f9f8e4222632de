// What a route declares that it answers. The schemas type its handler and describe it in
// /openapi.json. They never parse a reply, so they cost a request nothing.
import { z } from 'zod';
import { json, type Reply } from './reply.ts';

/** A reply that is not JSON. One without a media type has no body. */
export interface OtherReply {
  description: string;
  mediaTypes: readonly string[];
}

/** By status. Refusals are the same for every route, and are not listed. */
export type Replies = Record<number, z.ZodType | OtherReply>;

export const PAGE: OtherReply = { description: 'A page', mediaTypes: ['text/html'] };
export const CSV: OtherReply = { description: 'A spreadsheet', mediaTypes: ['text/csv'] };
export const REDIRECT: OtherReply = { description: 'A redirect', mediaTypes: [] };

export interface JsonReply<Status, Value> extends Reply {
  status: Status & number;
  /** Never set. It lets the compiler compare what is sent with what is declared. */
  value?: Value;
}

/** A literal in a handler is inferred as read-only. */
type Frozen<Value> = Value extends Date
  ? Value
  : { readonly [Key in keyof Value]: Frozen<Value[Key]> };

/** What a handler may return. */
export type ReplyOf<Declared> = Reply &
  {
    [Status in keyof Declared]: Declared[Status] extends z.ZodType<infer Value>
      ? JsonReply<Status, Frozen<Value>>
      : Reply;
  }[keyof Declared];

export function jsonReply<Status extends number, const Value>(
  status: Status,
  value: Value,
  headers?: Record<string, string>,
): JsonReply<Status, Value> {
  const reply = json(status, value);
  return { status, headers: Object.assign(reply.headers, headers), body: reply.body };
}

/** A Date in the code, which JSON spells in ISO 8601. */
export const moment = z.date().meta({ type: 'string', format: 'date-time' });

export const decimal = z
  .string()
  .regex(/^-?\d+\.\d\d$/)
  .meta({ id: 'Decimal', description: 'An exact number with two decimals, such as "12.50".' });
