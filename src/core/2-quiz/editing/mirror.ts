import { flag } from '../format/fields.ts';
import { isMapping } from '../files/validate.ts';
import { changeYaml, readYamlData } from './change-yaml.ts';
import { isSameData } from './splicer.ts';

/** The keys that decide an answer's points, and are not prose. */
const MARKING = ['correct', 'tolerance', 'weight', 'points', 'partial_answer'];

/**
 * Repeats a change of a question's key in its translation, if that had the very same key. Otherwise
 * the students of one language would keep their wrong marks.
 */
export function mirrorKey(translation: string, before: string, after: string): string {
  const [theirs, was, now] = [translation, before, after].map(readYamlData);
  if (!theirs || !was || !now) return translation;
  const isAlike =
    isSameData(keyOf(theirs), keyOf(was)) && isSameData(keyOf(was, []), keyOf(now, []));
  return isAlike ? changeYaml(translation, (data) => copyKey(now, data)) : translation;
}

/** The data's lists and mappings, with nothing else in them but these keys. */
function keyOf(data: unknown, keys = MARKING): unknown {
  if (Array.isArray(data)) return data.map((item) => keyOf(item, keys));
  if (!isMapping(data)) return undefined;
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [
      key,
      !MARKING.includes(key)
        ? keyOf(value, keys)
        : keys.includes(key)
          ? plain(data, value)
          : undefined,
    ]),
  );
}

/** Of a choice, `correct: no` says the same as nothing, and `yes` as `true`. Of a blank, they are answers. */
function plain(owner: Record<string, unknown>, value: unknown): unknown {
  const { data } = flag.safeParse(value);
  return data === undefined || !('text' in owner) ? value : data || undefined;
}

function copyKey(from: unknown, to: unknown): void {
  if (Array.isArray(from) && Array.isArray(to))
    from.forEach((item, place) => copyKey(item, to[place]));
  if (!isMapping(from) || !isMapping(to)) return;
  for (const key of new Set([...Object.keys(from), ...Object.keys(to)])) {
    if (!MARKING.includes(key)) copyKey(from[key], to[key]);
    else if (!isSameData(plain(from, from[key]), plain(to, to[key]))) to[key] = from[key];
  }
}
