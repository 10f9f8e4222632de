import { isDeepStrictEqual } from 'node:util';
import { partsOf, type ShownOf } from '../questions/contract.ts';
import { pairTexts } from '../questions/pairing.ts';
import { judged, type Rejudge, type SkipReason } from '../questions/rekeying.ts';
import { BlankDefinition, keysOf } from './definition.ts';
import { unitForm } from './reading.ts';
import { parseRules, RULES } from './review.ts';
import { ticksOf } from './rule.ts';

type Items = Record<string, BlankDefinition>;

/** For one dropdown, the corrected spelling of each option that was seen. */
type Spellings = Map<string, string | undefined>;

export function rekeyBlanks(
  seen: Items,
  now: Items,
  corrected: ShownOf<unknown>,
): Rejudge | SkipReason {
  const blanks = new Map(Object.entries(now));
  if (blanks.size !== Object.keys(seen).length) return 'other_problem';

  const key = partsOf(corrected.key);
  const spellings = new Map<string, Spellings>();
  let hasNewRules = false;
  for (const [name, before] of Object.entries(seen)) {
    const blank = blanks.get(name);
    if (!blank || !isSameTask(before, blank)) return 'other_problem';
    hasNewRules ||= !isSameButForOneKey(before, blank);
    if (!before.options) continue;

    const [old, mended] = [[...new Set(before.options)], [...new Set(blank.options)]];
    const partners = pairTexts(old, mended).map((index) => mended[index ?? -1]);
    const best = key.get(name) ?? '';
    const right = (blank.ticks ? ticksOf(best) : [best]).map((text) => old[partners.indexOf(text)]);
    if (right.includes(undefined)) return 'other_problem';
    key.set(name, right.join('\n'));
    spellings.set(name, new Map(old.map((text, index) => [text, partners[index]])));
  }
  if (hasNewRules) key.set(RULES, rulesAsSeen(corrected, spellings));

  const shown = { ...corrected, key: Object.fromEntries(key) };
  return (_, answer) => {
    const respelled = new Map<string, string>();
    for (const [name, typed] of partsOf(answer)) {
      const spelling = typed === '' ? undefined : spellings.get(name);
      const chosen = blanks.get(name)?.ticks ? ticksOf(typed) : [typed];
      const texts = spelling ? chosen.map((text) => spelling.get(text)) : [typed];
      if (texts.includes(undefined)) return 'unmapped_answer';
      respelled.set(name, texts.join('\n'));
    }
    return judged(shown, Object.fromEntries(respelled));
  };
}

/** A unit may be added or respelled, but 5 beside "m" says nothing of what was meant in "cm". */
export function isSameTask(before: BlankDefinition, after: BlankDefinition): boolean {
  const [old, mended] = [before.unit, after.unit].map((unit) => unit && unitForm(unit));
  return (
    !before.options === !after.options &&
    !before.ticks === !after.ticks &&
    (!old || !mended || old === mended)
  );
}

const NOT_OF_MARKING = ['correct', 'options', 'maxlength', 'placeholder'];
const MARKING = BlankDefinition.keyof().options.filter((name) => !NOT_OF_MARKING.includes(name));

/** Whether a review can tell the corrected rule from the old one and the new key. */
function isSameButForOneKey(before: BlankDefinition, after: BlankDefinition): boolean {
  const isSame = (a: unknown, b: unknown): boolean => a === b || isDeepStrictEqual(a, b);
  if (!MARKING.every((name) => isSame(before[name], after[name]))) return false;
  const { correct, unit, units, compare } = after;
  if (typeof before.correct === 'string' && typeof correct === 'string')
    return before.correct === correct || !(unit ?? units ?? compare);
  const [old, mended] = [before, after].map((blank) =>
    keysOf(blank).map((key) => ({ ...key, hint: undefined })),
  );
  return isDeepStrictEqual(old, mended);
}

/** Hints are left out, so that mending one never counts as another change of the key. */
function rulesAsSeen({ hints }: ShownOf<unknown>, spellings: Map<string, Spellings>): string {
  const rules = parseRules(hints?.().get(RULES)).map((rule) => {
    const options = [...(spellings.get(rule.name) ?? [])];
    const keys = rule.keys.map((key) => ({
      ...key,
      answer: options.find(([, mended]) => mended === key.answer)?.[0] ?? key.answer,
      hint: undefined,
    }));
    return { ...rule, keys };
  });
  return JSON.stringify(rules);
}
