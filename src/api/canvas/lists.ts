import { z } from 'zod';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import type { Call } from '../http/call.ts';
import { integerField } from '../http/input.ts';
import { type JsonReply, jsonReply } from '../http/replies.ts';

const USUAL_PER_PAGE = 10;
const MOST_PER_PAGE = 100;

/** Canvas passes over a page size that makes no sense. */
export const Paged = z.object({
  page: integerField(1, 1_000_000).catch(1),
  per_page: integerField(1, Number.MAX_SAFE_INTEGER).catch(USUAL_PER_PAGE),
});
export type Paged = z.infer<typeof Paged>;

/** `name[]=a&name[]=b`, or a lone `name=a`. */
export function manyOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.preprocess((input) => [input].flat(), z.array(item));
}

export function pageOf({ page, per_page }: Paged): PageRequest {
  return { page, perPage: Math.min(per_page, MOST_PER_PAGE) };
}

/** One page of `count` things, with a Link header whose URLs keep the request's filters. */
export function pagedReply<Json>(
  call: Call,
  paged: Paged,
  count: number,
  body: Json,
): JsonReply<200, Json> {
  const { page, perPage } = pageOf(paged);
  const last = Math.max(1, Math.ceil(count / perPage));
  const pages = {
    current: page,
    next: page < last && page + 1,
    prev: page > 1 && page - 1,
    first: 1,
    last,
  };

  const filters = call
    .queryFields()
    .filter(([name]) => !['page', 'per_page', 'access_token'].includes(name));
  const links = Object.entries(pages).flatMap(([relation, number]) => {
    if (number === false) return [];
    const query = new URLSearchParams([
      ...filters,
      ['page', String(number)],
      ['per_page', String(perPage)],
    ]);
    return `<${call.links.base}${call.request.path}?${query.toString()}>; rel="${relation}"`;
  });
  return jsonReply(200, body, { Link: links.join(',') });
}

/** One page, as a bare array. */
export function listReply<Item, Json>(
  call: Call,
  paged: Paged,
  { count, items }: Page<Item>,
  toJson: (item: Item) => Json,
): JsonReply<200, Json[]> {
  return pagedReply(call, paged, count, items.map(toJson));
}

export const Search = Paged.extend({ search_term: z.string().max(255).optional() });
