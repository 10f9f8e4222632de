import { unreadableBank } from '../limits.ts';

export const MOST_LINES = 1_000_000;

/** Each line of a text whose line ends are `\n`, and where it starts. */
export function* linesOf(text: string): Generator<[line: string, start: number]> {
  for (let start = 0, count = 1; start <= text.length; count++) {
    if (count > MOST_LINES)
      throw unreadableBank(`It has more than ${MOST_LINES} lines. Import a part at a time.`);
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    yield [text.slice(start, end), start];
    start = end + 1;
  }
}
