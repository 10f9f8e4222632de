import { z } from 'zod';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import type { Call } from '../http/call.ts';
import { idField, integerField } from '../http/input.ts';
import { json, type Reply } from '../http/reply.ts';

const PER_PAGE = 200;

export const ListQuery = z.object({ page: integerField(1, 1_000_000).default(1) });

/** `1,2,3`, or the parameter repeated. */
export const idsField = z
  .string()
  .transform((list): unknown[] => list.split(','))
  .pipe(z.array(idField).max(1000, { error: 'must name at most 1000 ids' }));

export function pageOf({ page }: z.infer<typeof ListQuery>): PageRequest {
  return { page, perPage: PER_PAGE };
}

/** Testpress's envelope. The links to other pages keep the request's filters. */
export function listReply(call: Call, { page }: { page: number }, found: Page<object>): Reply {
  function linkTo(other: number): string {
    const query = new URLSearchParams(call.queryFields());
    query.set('page', String(other));
    return `${call.links.base}${call.request.path}?${query.toString()}`;
  }
  return json(200, {
    count: found.count,
    next: page * PER_PAGE < found.count ? linkTo(page + 1) : null,
    previous: page > 1 ? linkTo(page - 1) : null,
    per_page: PER_PAGE,
    results: found.items,
  });
}
