// Which groups a typed answer belongs to. A group is all that one new key would take, so each
// form is what the marking of that kind of key compares.
import { LRUCache } from 'lru-cache';
import { fingerprintOf } from '../expressions/fingerprint.ts';
import { readExpression } from '../expressions/read.ts';
import { unifySymbols } from '../expressions/symbols.ts';
import type { Obstacle, Placing } from '../questions/grouping.ts';
import { markBlank, type Quantity, quantityOf, shareOfQuantity } from './marking.ts';
import { type Rational, spellNumber } from './numbers.ts';
import { withoutUnit } from './reading.ts';
import { NEGATIVE, type Relation, relativesOf } from './relations.ts';
import { type Key, type Rule, ticksOf } from './rule.ts';
import { plainText, textForm } from './texts.ts';

/** What accepting a group asks for. */
export type Wish =
  | { kind: 'option' | 'text' | 'number' | 'expression'; text: string }
  | { kind: 'relation'; relation: Relation }
  | { kind: 'none'; obstacle: Obstacle };

export type Sorted = Omit<Placing<unknown>, 'blank' | 'share' | 'isOutdated' | 'keyFor'> & {
  wish: Wish;
};

const impossible = (obstacle: Obstacle): Wish => ({ kind: 'none', obstacle });

/** The first key that earns the whole blank. */
export function mainKeyOf<Weighted extends { weight?: number }>(
  keys: Weighted[],
): Weighted | undefined {
  return keys.find(({ weight = 1 }) => weight === 1);
}

/** `namesOf` gives an option as its author wrote it, which makes `$wrong` one group for all seeds. */
export function sortChosen(
  { ticks }: Rule,
  typed: string,
  namesOf: (option: string) => string[],
): Sorted[] {
  if (ticks) {
    const label = ticksOf(typed).flatMap(namesOf).sort().join('\n');
    return [{ form: `ticks ${label}`, label, isWording: true, wish: impossible('ticks') }];
  }
  return namesOf(typed).map((text, index) => ({
    form: `option ${text}`,
    label: text,
    isWording: true,
    isGuest: index > 0,
    wish: { kind: 'option', text },
  }));
}

export function sortTyped(rule: Rule, typed: string, isRandom: boolean): Sorted[] {
  const isNumeric = rule.keys.some(({ compare }) => compare === 'number' || compare === 'plain');
  const quantity = isNumeric && quantityOf(rule, typed);
  const main = isRandom && mainKeyOf(rule.keys);
  const related = main ? byRelation(rule, main, typed, quantity) : [];
  if (related.length > 0) return related;

  const valued = quantity ? byNumber(rule, typed, quantity) : byExpression(rule, typed);
  if (!valued) return byText(rule, typed);
  return isRandom ? valued.map((each) => ({ ...each, wish: impossible('random_key') })) : valued;
}

const relatives = new LRUCache<string, ReturnType<typeof relativesOf>>({ max: 1000 });

function byRelation(rule: Rule, main: Key, typed: string, quantity: Quantity | false): Sorted[] {
  const meets = (key: Key): boolean => markBlank({ ...rule, keys: [key] }, typed).share > 0;
  const group = ({ name, label }: Pick<Relation, 'name' | 'label'>, wish: Wish): Sorted => ({
    form: `relation ${name}`,
    label,
    relation: name,
    wish,
  });
  // Only its unit can keep such an answer from being right.
  if (meets(main)) return [group({ name: 'key', label: 'the key' }, impossible('unit'))];

  if (main.compare === 'expression') {
    const isNegative = meets({ answer: `-(${main.exact ?? main.answer})`, compare: 'expression' });
    return isNegative ? [group(NEGATIVE, { kind: 'relation', relation: NEGATIVE })] : [];
  }
  if (!quantity) return [];
  const name = JSON.stringify(main);
  const candidates = relatives.get(name) ?? relativesOf(main);
  relatives.set(name, candidates);
  return candidates
    .filter(({ key }) => shareOfQuantity(key, rule, quantity))
    .map(({ relation }, index) => ({
      ...group(relation, { kind: 'relation', relation }),
      isGuest: index > 0,
    }));
}

function byNumber(rule: Rule, label: string, quantity: Quantity): Sorted[] {
  // A key that is a fraction takes decimals too, but not the other way round.
  const isWidest = quantity.plain.includes('/');
  const group = (value: Rational): Sorted => ({
    form: `number ${spellNumber(value)}`,
    label,
    isWidest,
    wish: { kind: 'number', text: spellNumber(value, isWidest) },
  });
  const bare = group(quantity.value);
  const share = shareOfQuantity({ answer: quantity.plain, compare: 'number' }, rule, quantity);
  if (share === 1) return [bare];

  const own = quantity.converted
    ? group(quantity.converted)
    : { form: `${bare.form} ${quantity.unit ?? ''}`, label, wish: impossible('unit') };
  // With a penalty, the right number in a wrong unit still earns a part.
  return share ? [own, { ...bare, isGuest: true }] : [own];
}

function byExpression(rule: Rule, label: string): Sorted[] | undefined {
  if (!rule.keys.some(({ compare }) => compare === 'expression')) return undefined;
  const groups = readingsOf(rule, label).flatMap((text): Sorted | never[] => {
    const reading = readExpression(text, rule);
    if (!reading.ok) return [];
    const { expression } = reading;
    const { remainder } = fingerprintOf(unifySymbols(expression, expression)[0]);
    if (remainder === null) return [];
    // A key is read with a decimal point in every language.
    const key = rule.decimalComma ? text.replace(/(?<=\d),(?=\d)/g, '.') : text;
    const wish = { kind: 'expression', text: key.trim() } as const;
    return { form: `expression ${remainder}`, expression, label, wish };
  });
  return groups.length > 0 ? withGuests(groups) : undefined;
}

function byText(rule: Rule, label: string): Sorted[] {
  return withGuests(
    readingsOf(rule, label).map((text) => ({
      form: `text ${textForm(text, rule)}`,
      label,
      isWording: true,
      wish: { kind: 'text', text: plainText(text, rule) },
    })),
  );
}

function readingsOf({ unit }: Rule, typed: string): string[] {
  return [typed, ...(unit ? withoutUnit(typed, unit) : [])];
}

/** The first group is the answer's own. */
function withGuests(groups: Sorted[]): Sorted[] {
  return groups
    .filter(({ form }, index) => groups.findIndex((other) => other.form === form) === index)
    .map((group, index) => (index === 0 ? group : { ...group, isGuest: true }));
}
