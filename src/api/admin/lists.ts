import { z } from 'zod';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import type { Call } from '../http/call.ts';
import { idField, integerField, parseInput } from '../http/input.ts';
import { type JsonReply, jsonReply } from '../http/replies.ts';

const PER_PAGE = 200;

export const ListQuery = z.object({ page: integerField(1, 1_000_000).default(1) });

/** The rule `holdingAtRoot` reads it. A route names it too, so that it is described. */
export const OF_INSTITUTE = { institute_id: idField.optional() };

/** `1,2,3`, or the parameter repeated. */
export const idsField = z
  .string()
  .transform((list): unknown[] => list.split(','))
  .pipe(z.array(idField).max(1000, { error: 'must name at most 1000 ids' }));

export function pageOf({ page }: z.infer<typeof ListQuery>): PageRequest {
  return { page, perPage: PER_PAGE };
}

const PageJson = z.object({
  count: z.int().describe('Of all pages.'),
  next: z.url().nullable(),
  previous: z.url().nullable(),
  per_page: z.int(),
});
type PageJson = z.infer<typeof PageJson>;

export function listOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<typeof PageJson.shape & { results: z.ZodArray<Item> }> {
  const list = PageJson.extend({ results: z.array(item) });
  const name = item.meta()?.id;
  return name ? list.meta({ id: `${name}Page` }) : list;
}

/** Testpress's envelope. The links to other pages keep the request's filters. */
export async function listReply<Item, Json, Beside extends object = object>(
  call: Call,
  found: Page<Item>,
  toJson: (item: Item) => Json | Promise<Json>,
  beside = {} as Beside,
): Promise<JsonReply<200, PageJson & Beside & { results: Json[] }>> {
  const { page } = parseInput(ListQuery, call.query());
  const results: Json[] = [];
  for (const item of found.items) results.push(await toJson(item));
  function linkTo(other: number): string {
    const query = new URLSearchParams(call.queryFields());
    query.set('page', String(other));
    return `${call.links.base}${call.request.path}?${query.toString()}`;
  }
  return jsonReply(200, {
    count: found.count,
    next: page * PER_PAGE < found.count ? linkTo(page + 1) : null,
    previous: page > 1 ? linkTo(page - 1) : null,
    per_page: PER_PAGE,
    ...beside,
    results,
  });
}

/** One page of a list that is short enough to be read whole. */
export function pageFrom<Item>(all: Item[], query: { page: number }): Page<Item> {
  return {
    count: all.length,
    items: all.slice((query.page - 1) * PER_PAGE, query.page * PER_PAGE),
  };
}
