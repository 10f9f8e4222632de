import type { z } from 'zod';
import type { Load } from './admission.ts';
import { type BodyOptions, KB } from './body.ts';
import type { Call } from './call.ts';
import { parseInput } from './input.ts';
import type { Replies, ReplyOf } from './replies.ts';
import type { Reply } from './reply.ts';

/** Says who may call a route. Its check refuses the others, and answers with what it has found. */
export interface Rule<Grant> {
  name: string;
  check(call: Call): Grant | Promise<Grant>;
}

export const anyone: Rule<undefined> = { name: 'anyone', check: () => undefined };

interface Declaration<Grant, Query, Body, Declared> extends Partial<BodyOptions> {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  path: string;
  rule: Rule<Grant>;
  /** With one, it is turned away while the process is overloaded. */
  load?: Load;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** Only the console's pages go without. A route that always refuses declares `{}`. */
  replies?: Declared;
}

interface Checked<Grant, Query, Body> {
  grant: Grant;
  query: Query;
  body: Body;
}

export interface Route extends Declaration<unknown, unknown, unknown, Replies> {
  bodyLimit: number;
  run(call: Call): Promise<Reply>;
}

/** A route is authorised first, then its input is checked, and only then does `handle` run. */
export function route<
  Grant,
  Query = undefined,
  Body = undefined,
  Declared extends Replies = Replies,
>(
  declaration: Declaration<Grant, Query, Body, Declared>,
  handle: (
    call: Call,
    checked: Checked<Grant, Query, Body>,
  ) => ReplyOf<Declared> | Promise<ReplyOf<Declared>>,
): Route {
  const { rule, load, query, body } = declaration;
  return {
    bodyLimit: 100 * KB,
    ...declaration,
    async run(call) {
      if (load) call.admission.check(load);
      const grant = await rule.check(call);
      return handle(call, {
        grant,
        // Without a schema, the type parameter has its default, which is undefined.
        query: (query && parseInput(query, call.query())) as Query,
        body: (body && parseInput(body, await call.body())) as Body,
      });
    },
  };
}
