import type { Study } from './analysis.ts';

const ROWS_AT_ONCE = 500;

/** Reads rows a few at a time. That fills `share` of the progress. */
export async function* inChunks<Row>(
  { advance }: Study,
  { ids, share }: { ids: number[]; share: number },
  read: (ids: number[]) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  for (let start = 0; start < ids.length; start += ROWS_AT_ONCE) {
    yield await read(ids.slice(start, start + ROWS_AT_ONCE));
    await advance(share * Math.min((start + ROWS_AT_ONCE) / ids.length, 1));
  }
}
