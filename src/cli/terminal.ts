import { styleText } from 'node:util';

type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'green' | 'cyan';

/** Colours text for a terminal, and leaves it plain for a pipe or under NO_COLOR. */
export function styled(
  style: Style,
  text: string,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  const hasColours = stream.isTTY && stream.hasColors();
  return hasColours ? styleText(style, text, { validateStream: false }) : text;
}

/** A quiz's text stays text: its control characters could otherwise drive the terminal. */
export function harmless(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, '\ufffd');
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Lines of aligned columns. Those from `firstNumeric` on are aligned to the right. */
export function table(rows: string[][], firstNumeric: number): string[] {
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    column < firstNumeric ? cell.padEnd(widthOf(column)) : cell.padStart(widthOf(column));
  return rows.map((row) => row.map(pad).join('  '));
}
