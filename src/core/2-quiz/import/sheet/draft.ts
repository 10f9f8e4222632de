import type { Row } from '#platform/tables/table.ts';
import { QUIZ_LIMITS } from '../../format/limits.ts';
import type { Columns, Field } from './columns.ts';
import { type Keyed, readingsOf } from './key.ts';
import type { Cell } from './marks.ts';
import { splitOptions, withoutLabels } from './options.ts';

/** A row, before the other rows have settled how its key is meant. */
export interface Draft extends Keyed {
  line: number;
  cells: Partial<Record<Field, Cell>>;
  options: string[];
  /** It has cells beyond the header's, so an unquoted separator may have shifted them. */
  isOverlong?: boolean;
}

export function draftOf(row: Row, columns: Columns): Draft {
  const textAt = (column: number): string =>
    (row.cells[column] ?? '')
      .replace(/[\u200b\ufeff]/g, '')
      .trim()
      .replace(/^="(.*)"$/, '$1')
      .normalize('NFC');
  const cells: Draft['cells'] = Object.fromEntries(
    Object.entries(columns.at).map(([field, column]) => [
      field,
      { text: textAt(column), value: row.values?.get(column) },
    ]),
  );
  const key = cells.key?.text ?? '';
  const common = { line: row.line, cells, key };
  const wrong = columns.wrongOptions.map(textAt).filter(Boolean);
  if (wrong.length > 0)
    return { ...common, options: [key, ...wrong], readings: [{ way: 'text', places: [0] }] };
  const given = [...columns.options.map(textAt), cells.options?.text ?? ''];
  const filled = given.filter(Boolean);
  const parts = filled.length === 1 ? splitOptions(filled.join()) : given;
  const options = filled.length === 0 ? [] : withoutLabels(parts);
  const readings = options.length > QUIZ_LIMITS.options + 1 ? [] : readingsOf(key, options);
  return { ...common, options, readings };
}
