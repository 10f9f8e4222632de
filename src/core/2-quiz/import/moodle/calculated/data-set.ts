import { quote } from '../../../format/problem.ts';
import { Unsupported } from '../../limits.ts';
import type { XmlElement } from '../../xml.ts';
import { sourceOf } from '../formats.ts';
import { literalOf } from './formula.ts';

export const DATA_LIMITS = { variables: 100, rows: 1000 } as const;

/** One variable, with its value in each row. */
export interface Column {
  name: string;
  /** As Python writes them. */
  values: string[];
  /** Set where a spare zero would be lost, as in a measurement of 2.50. */
  decimals: number | undefined;
  isShared: boolean;
}

/** The rows that Moodle can draw: those that every variable has, up to the least `itemcount`. */
export function columnsOf(question: XmlElement): Column[] {
  const variables = (question.child('dataset_definitions')?.children('dataset_definition') ?? [])
    .map((definition) => ({ definition, items: itemsOf(definition) }))
    .filter(({ items }) => items.size > 0);
  if (variables.length > DATA_LIMITS.variables)
    throw new Unsupported(`It has more than ${DATA_LIMITS.variables} variables.`);
  const numbers = [...(variables[0]?.items.keys() ?? [])]
    .filter((number) => variables.every(({ items }) => items.has(number)))
    .sort((a, b) => a - b);
  if (variables.length > 0 && numbers.length === 0)
    throw new Unsupported('No set of values has a value for every variable.');
  if (numbers.length > DATA_LIMITS.rows)
    throw new Unsupported(`It has more than ${DATA_LIMITS.rows} sets of values.`);
  return variables.map(({ definition, items }) => {
    const written = numbers.map((number) => items.get(number) ?? '');
    return {
      name: sourceOf(definition.child('name')),
      values: written.map(valueOf),
      decimals: decimalsOf(written),
      isShared: sourceOf(definition.child('status')) === 'shared',
    };
  });
}

function itemsOf(definition: XmlElement): Map<number, string> {
  const count = Number(sourceOf(definition.child('itemcount'))) || Infinity;
  const items = definition
    .descendants('dataset_item')
    .map((item, index): [number, string] => [
      Number(sourceOf(item.child('number')) || index + 1),
      sourceOf(item.child('value')).replace(',', '.'),
    ]);
  return new Map(items.filter(([number]) => number >= 1 && number <= count));
}

function valueOf(written: string): string {
  const literal = literalOf(written);
  if (literal === undefined) throw new Unsupported(`Its value ${quote(written)} is not a number.`);
  return literal;
}

function decimalsOf(written: string[]): number | undefined {
  const [count, ...others] = new Set(written.map((value) => /\.(\d+)$/.exec(value)?.[1]?.length));
  return others.length === 0 && written.some((value) => value.endsWith('0')) ? count : undefined;
}
