import { guessText } from '#platform/files/decode-text.ts';
import { csvTable, findTables, type Table } from '#platform/tables/find-tables.ts';
import { tidyCell, UnreadableTable } from '#platform/tables/table.ts';
import { isWorkbook, otherFormatOf } from '#platform/tables/workbook.ts';
import { quote } from '../../format/problem.ts';
import type { Bank } from '../bank.ts';
import { IMPORT_LIMITS, unreadableBank, Unsupported } from '../limits.ts';
import { type Columns, columnsOf, unreadIn } from './columns.ts';
import { type Draft, draftOf } from './draft.ts';
import { habitOf } from './key.ts';
import { convertRow } from './question.ts';

const NO_QUESTION = /^((grand )?total( marks| points)?:?|sum|`{3})?$/i;
const START_BYTES = 16 * 1024;
const MOST_NAMED_COLUMNS = 20;

/** Also true of a workbook that cannot be read, so that `readQuestionSheet` says why. */
export async function isQuestionSheet(bytes: Buffer): Promise<boolean> {
  if (!isWorkbook(bytes))
    return (
      (await csvTable(guessText(bytes.subarray(0, START_BYTES)), columnsOf)).layout !== undefined
    );
  if (otherFormatOf(bytes)) return true;
  try {
    return (await findTables(bytes, columnsOf)).some(({ layout }) => layout);
  } catch (error) {
    if (!(error instanceof UnreadableTable)) throw error;
    return bytes.includes('xl/workbook.xml');
  }
}

/** Reads a CSV or an .xlsx with a question in each row. */
export async function readQuestionSheet(
  bytes: Buffer,
  bank: Bank,
  encoding?: string,
): Promise<void> {
  try {
    const tables = await findTables(bytes, columnsOf, encoding);
    const count = tables.filter(({ layout, isHidden }) => layout && !isHidden).length;
    if (count === 0)
      throw unreadableBank(
        'None of its first rows is a header with a column "Question", and others such as "Option A" and "Key".',
      );
    for (const table of tables) {
      if (table.layout && !table.isHidden)
        await readTable(table, table.layout, { bank, isAlone: count === 1 });
      else if (await hasRows(table))
        bank.notes.add(
          `The sheet ${quote(table.name)} is left out, as it ${table.isHidden ? 'is hidden' : 'has no header with a column "Question"'}.`,
        );
    }
  } catch (error) {
    throw error instanceof UnreadableTable ? unreadableBank(error.message) : error;
  }
}

async function hasRows(table: Table<Columns>): Promise<boolean> {
  for await (const row of table.rows()) if (row.cells.length > 0) return true;
  return false;
}

async function readTable(
  table: Table<Columns>,
  columns: Columns,
  { bank, isAlone }: { bank: Bank; isAlone: boolean },
): Promise<void> {
  if (table.hasPictures)
    bank.notes.add(
      `The pictures and equation boxes of the sheet ${quote(table.name)} are left out.`,
    );
  const drafts = await draftsOf(table, columns, bank);
  const habit = habitOf(drafts.filter(({ options }) => options.length > 0));
  const subject = isAlone || /^(sheet|hoja|full) ?\d+$/i.test(table.name) ? undefined : table.name;
  for (const draft of drafts) {
    const place = `Row ${draft.line}${isAlone ? '' : ` of ${quote(table.name)}`}`;
    await bank.add(
      draft.cells.title?.text || draft.cells.question?.text || place,
      async (prose) => {
        try {
          const converted = await convertRow(draft, habit, prose);
          return { ...converted, subject: converted.subject ?? subject };
        } catch (error) {
          throw error instanceof Unsupported
            ? new Unsupported(`${place}: ${error.message}`)
            : error;
        }
      },
    );
  }
}

async function draftsOf(table: Table<Columns>, columns: Columns, bank: Bank): Promise<Draft[]> {
  const drafts: Draft[] = [];
  const unread = new Set<number>();
  const heading = tidyCell(columns.headings[columns.at.question ?? 0] ?? '');
  for await (const row of table.rows()) {
    const draft = draftOf(row, columns);
    const question = tidyCell(draft.cells.question?.text ?? '');
    if (question === heading) continue;
    const others = unreadIn(row, columns);
    // A template's spare rows, and the row of the total, have marks and nothing to ask.
    if (
      NO_QUESTION.test(question) &&
      draft.key === '' &&
      draft.options.length + others.length === 0
    )
      continue;
    draft.isOverlong =
      !!table.delimiter && others.some((column) => column >= columns.headings.length);
    if (!draft.isOverlong)
      for (const column of others) if (unread.size < MOST_NAMED_COLUMNS) unread.add(column);
    if (drafts.push(draft) > IMPORT_LIMITS.questions)
      throw unreadableBank(
        `It has more than ${IMPORT_LIMITS.questions} rows. Import fewer at a time.`,
      );
  }
  for (const column of unread) {
    const name = tidyCell(columns.headings[column] ?? '');
    bank.notes.add(`The column ${name ? quote(name) : `number ${column + 1}`} is not read.`);
  }
  return drafts;
}
