import type { HtmlElement, Rule } from 'turndown';

/** Marks the end of a cell until its table is put together. No text has one. */
const CELL_END = '\u001f';
const ROW_END = '\u001e';
const MOST_COLUMNS = 100;

/** Markdown's tables have one line to a cell, and always a head. */
export function tableRules(): Record<string, Rule> {
  return {
    cell: {
      filter: ['td', 'th'],
      replacement: (content, node) =>
        content.replace(/\\\n/g, ' ').replace(/\s+/g, ' ').trim() +
        CELL_END.repeat(spanOf(node, 'colspan')),
    },
    row: { filter: 'tr', replacement: (content) => content + ROW_END },
    group: { filter: ['thead', 'tbody', 'tfoot'], replacement: (content) => content },
    caption: { filter: 'caption', replacement: (content) => content.trim() + CELL_END + ROW_END },
    table: { filter: 'table', replacement: (content, node) => `\n\n${tableOf(content, node)}\n\n` },
  };
}

function spanOf(cell: HtmlElement, name: string): number {
  return Math.min(Math.max(Number.parseInt(cell.getAttribute(name) ?? '') || 1, 1), MOST_COLUMNS);
}

function rowsIn(node: HtmlElement): HtmlElement[] {
  return Array.from(node.children).flatMap((child) =>
    child.nodeName === 'TR'
      ? child
      : /^T(HEAD|BODY|FOOT)$/.test(child.nodeName)
        ? rowsIn(child)
        : [],
  );
}

function tableOf(content: string, table: HtmlElement): string {
  const rows = content
    .split(ROW_END)
    .slice(0, -1)
    .map((row) =>
      row
        .split(CELL_END)
        .slice(0, -1)
        .map((cell) => cell.trim()),
    );
  const [caption = ''] = table.children[0]?.nodeName === 'CAPTION' ? (rows.shift() ?? []) : [];
  const elements = rowsIn(table);
  keepColumns(rows, elements);
  const width = Math.max(0, ...rows.map(({ length }) => length));
  // Such a table only lays out the page.
  if (width < 2) return [caption, ...rows.flat()].join('\n\n');
  const hasHead =
    Array.from(elements[0]?.children ?? []).some(({ nodeName }) => nodeName === 'TH') ||
    rows.length > 1;
  const lineOf = (cells: string[]): string =>
    `| ${Array.from({ length: width }, (_, column) => cells[column]?.replaceAll('|', '\\|') ?? '').join(' | ')} |`;
  const head = hasHead ? (rows.shift() ?? []) : [];
  return [caption, '', ...[head, Array<string>(width).fill('---'), ...rows].map(lineOf)].join('\n');
}

/** Leaves an empty cell below one that spans rows, so that the others stay in their columns. */
function keepColumns(rows: string[][], elements: HtmlElement[]): void {
  const covered = rows.map(() => new Set<number>());
  for (const [index, row] of rows.entries()) {
    let column = 0;
    for (const cell of Array.from(elements[index]?.children ?? [])) {
      while (covered[index]?.has(column)) row.splice(column++, 0, '');
      for (let count = spanOf(cell, 'colspan'); count > 0; count--, column++) {
        for (const below of covered.slice(index + 1, index + spanOf(cell, 'rowspan')))
          below.add(column);
      }
    }
  }
}
