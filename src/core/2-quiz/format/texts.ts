import type { Path } from './problem.ts';

export interface PlacedText {
  path: Path;
  text: string;
}

/** Every string in a question's definition, with the keys that lead to it. */
export function textsOf(value: unknown, path: Path = []): PlacedText[] {
  if (typeof value === 'string') return [{ path, text: value }];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    textsOf(inner, [...path, Array.isArray(value) ? Number(key) : key]),
  );
}

/** A copy of plain data in which every string is changed. */
export function mapTexts<Data>(data: Data, change: (text: string) => string): Data {
  const revive = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? change(value) : value;
  return JSON.parse(JSON.stringify(data), revive) as Data;
}
