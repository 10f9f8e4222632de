import type { ComponentChildren, VNode } from 'preact';
import type { Page, PageRequest } from '#platform/db/pages.ts';
import { Field } from './fields.tsx';
import { useCall } from './layout.tsx';

const PER_PAGE = 50;

/** For lists that are short by nature, such as a dropdown's. */
export const WHOLE_LIST: PageRequest = { page: 1, perPage: 1000 };

export function rowsOf({ page }: { page: number }): PageRequest {
  return { page, perPage: PER_PAGE };
}

interface Props<Row> {
  label: string;
  rows: Row[];
  /** By their headings. */
  columns: Record<string, ((row: Row) => ComponentChildren) | false>;
  empty: string;
}

/** On a phone each row becomes a card, whose cells carry their headings. */
export function Table<Row>({ label, rows, columns, empty }: Props<Row>): VNode {
  if (rows.length === 0) return <p class="quiet">{empty}</p>;
  const shown = Object.entries(columns).flatMap(([heading, cell]) =>
    cell ? { heading, cell } : [],
  );
  return (
    <table class="list" aria-label={label}>
      <thead>
        <tr>
          {shown.map(({ heading }) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr>
            {shown.map(({ heading, cell }) => (
              <td data-heading={heading}>
                <div>{cell(row)}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function PagedTable<Row>({
  found,
  page,
  ...table
}: Omit<Props<Row>, 'rows'> & { found: Page<Row>; page: number }): VNode {
  return (
    <>
      <Table {...table} rows={found.items} />
      <Pager count={found.count} page={page} />
    </>
  );
}

export function Pager({ count, page }: { count: number; page: number }): VNode | null {
  const fields = useCall()
    .queryFields()
    .filter(([name]) => name !== 'page');
  const linkTo = (other: number): string =>
    `?${new URLSearchParams([...fields, ['page', String(other)]]).toString()}`;
  if (count <= PER_PAGE && page === 1) return null;
  return (
    <p class="pager quiet">
      {page > 1 && <a href={linkTo(page - 1)}>Previous</a>}
      Page {page} of {Math.ceil(count / PER_PAGE)}, {count.toLocaleString('en')} in all
      {page * PER_PAGE < count && <a href={linkTo(page + 1)}>Next</a>}
    </p>
  );
}

export function Filters({ children }: { children: ComponentChildren }): VNode {
  return (
    <form class="row" role="search">
      {children}
      <button>Filter</button>
    </form>
  );
}

export function SearchFilter({ label, search }: { label: string; search?: string }): VNode {
  return (
    <Filters>
      <Field label={label} name="search" type="search" value={search} />
    </Filters>
  );
}

const TONES = {
  good: ['published', 'graded', 'completed', 'delivered', 'active'],
  warn: ['checking', 'held', 'pending_review', 'pending', 'queued', 'running', 'undoing'],
  bad: ['rejected', 'failed', 'dead', 'backed_off', 'error'],
};

/** `pending_review` as "Pending review". */
export function inWords(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

export function optionsOf(names: readonly string[]): [string, string][] {
  return names.map((name) => [name, inWords(name)]);
}

export function StateTag({ state }: { state: string }): VNode {
  const tone = Object.entries(TONES).find(([, states]) => states.includes(state))?.[0] ?? '';
  return <span class={`tag ${tone}`}>{inWords(state)}</span>;
}
