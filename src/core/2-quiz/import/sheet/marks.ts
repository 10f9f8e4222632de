import type { Row } from '#platform/tables/table.ts';
import { quote } from '../../format/problem.ts';
import { type Converted, percent } from '../bank.ts';
import { Unsupported } from '../limits.ts';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** What Excel shows after it has taken 1/3 or 2-4 for a date, and 5/32 too. */
export const SHORT_DATE = new RegExp(
  `^(?:(\\d\\d?)-(${MONTHS.join('|')})|(${MONTHS.join('|')})-(\\d\\d?))$`,
  'i',
);

export interface Cell {
  text: string;
  value: ReturnType<NonNullable<Row['values']>['get']>;
}

type Amount =
  | { kind: 'points' | 'share'; size: number }
  | { kind: 'fraction'; size: number; above: number; below: number };

type Note = (message: string) => void;

/** A cell is undefined if the sheet has no such column. */
export function marksOf(
  cells: { marks: Cell | undefined; penalty: Cell | undefined },
  note: Note,
): Pick<Converted, 'score' | 'penalty'> {
  const marks = cells.marks && amountOf(cells.marks, note);
  if (marks?.kind === 'share' || (marks && /^[-−–(]/.test(cells.marks?.text ?? '')))
    throw new Unsupported(`Its marks, ${quote(cells.marks?.text ?? '')}, are no number of points.`);
  if (cells.marks && !marks) note('Its marks are empty, so it is worth 1.');
  const score = marks?.size ?? 1;
  const penalty = cells.penalty && amountOf(cells.penalty, note);
  return { score, penalty: penalty?.size ? written(penalty, score, note) : undefined };
}

function written(penalty: Amount, score: number, note: Note): string {
  if (penalty.kind === 'share' && penalty.size > 1)
    throw new Unsupported('Its penalty is more than 100%.');
  if (penalty.kind === 'share') return percent(penalty.size);
  if (penalty.kind !== 'fraction' || penalty.size > 1)
    return String(Number(penalty.size.toFixed(2)));
  const { above, below } = penalty;
  if (score === 1) return `${above}/${below}`;
  // "2 marks, less 2/3" is how a third of the marks is often stated.
  if (above === score) {
    note('Its penalty is a fraction with the marks above the line, and is read as points.');
    return `1/${below}`;
  }
  note(
    'Its penalty is a fraction, and is read as a share of its marks. Write points as a decimal.',
  );
  return `${above}/${below}`;
}

/** Without its sign. */
function amountOf({ text, value }: Cell, note: Note): Amount | undefined {
  const fraction = (above: number, below: number): Amount => ({
    kind: 'fraction',
    size: above / below,
    above,
    below,
  });
  const date = typeof value === 'object' ? value : dateIn(text);
  if (date) {
    note(
      'The spreadsheet has made a date of a fraction in its marks or penalty. It is read as the fraction.',
    );
    // Whether the day or the month was typed first, the smaller stood above the line.
    return fraction(Math.min(date.day, date.month), Math.max(date.day, date.month));
  }
  const bare = text
    .replace(/(?<=\d)(?=[¼-¾⅐-⅞])/, ' ')
    .normalize('NFKC')
    .replace(/^'?[-−–+(]? *|\)$| ?(marks?|points?|pts?)$/gi, '')
    .replace(',', '.');
  if (/^(|-|—|no|none|nil|n\/?a)$/i.test(bare)) return undefined;
  const [, whole = '0', above, below] = /^(?:(\d+) +)?(\d+) ?[/⁄] ?([1-9]\d*)$/.exec(bare) ?? [];
  if (above && below) return fraction(Number(whole) * Number(below) + Number(above), Number(below));
  const kind = bare.endsWith('%') ? 'share' : 'points';
  // The format may show 0.25 as 0.3.
  if (typeof value === 'number') return { kind, size: Math.abs(value) };
  if (!/^(\d{1,9}(\.\d*)?|\.\d+)([eE][+-]?\d\d?)? ?%?$/.test(bare))
    throw new Unsupported(`${quote(text)} cannot be read as its marks or penalty.`);
  return { kind, size: parseFloat(bare) / (kind === 'share' ? 100 : 1) };
}

function dateIn(text: string): { day: number; month: number } | undefined {
  const [match, dayFirst, monthLast, monthFirst, dayLast] = SHORT_DATE.exec(text) ?? [];
  const month = MONTHS.indexOf((monthLast ?? monthFirst ?? '').toLowerCase()) + 1;
  if (match) return { day: Number(dayFirst ?? dayLast), month };
  const [, one, other] =
    /^(\d\d?)[/.-](\d\d?)[/.-](?:20)?\d\d$/.exec(text) ?? /^20\d\d-(\d\d)-(\d\d)$/.exec(text) ?? [];
  return Number(one) * Number(other) > 0 ? { day: Number(one), month: Number(other) } : undefined;
}
