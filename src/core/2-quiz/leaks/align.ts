// Smith and Waterman's local alignment, of one line of a question with a leaked text.
import type { Token } from './tokens.ts';
import type { Expected } from './wording.ts';

const SAME_WORD = 10;
const SAME_VALUE = 15;
/** Another number in a value's place earns something, so that it is seen and not passed over. */
const OTHER_NUMBER = 9;
const OTHER_WORD = -3;

/** People leave words out and put their own in, but seldom numbers. */
function skipOf({ isNumber }: Token): number {
  return isNumber ? -6 : -1;
}

/** A token of the question, laid on the leak's token at this place. */
export interface Pair {
  expected: Expected;
  place: number;
  isSame: boolean;
}

export interface Alignment {
  score: number;
  /** In order. The only unequal pairs are values that stand right beside an equal pair. */
  pairs: Pair[];
}

/** `leak` has a hole wherever another line has taken its token. */
export function align(line: readonly Expected[], leak: readonly (Token | undefined)[]): Alignment {
  const width = leak.length + 1;
  const scores = new Int32Array((line.length + 1) * width);
  const at = (cell: number): number => scores[cell] ?? 0;
  let best = 0;
  for (const [row, expected] of line.entries()) {
    for (let place = 0, cell = (row + 1) * width + 1; place < leak.length; place++, cell++) {
      const token = leak[place];
      if (!token) continue;
      scores[cell] = Math.max(
        0,
        at(cell - width - 1) + gainOf(expected, token),
        at(cell - width) + skipOf(expected),
        at(cell - 1) + skipOf(token),
      );
      if (at(cell) > at(best)) best = cell;
    }
  }

  const steps: (Pair | undefined)[] = [];
  for (let cell = best; at(cell) > 0;) {
    const place = (cell % width) - 1;
    const [expected, token] = [line[Math.floor(cell / width) - 1], leak[place]];
    if (!expected || !token) break;
    const isPair = at(cell) === at(cell - width - 1) + gainOf(expected, token);
    steps.push(isPair ? { expected, place, isSame: isSame(expected, token) } : undefined);
    if (isPair) cell -= width + 1;
    else cell -= at(cell) === at(cell - width) + skipOf(expected) ? width : 1;
  }
  steps.reverse();

  const pairs = steps.filter((pair, index): pair is Pair => {
    if (!pair || pair.isSame) return pair !== undefined;
    const isAnchored = steps[index - 1]?.isSame === true || steps[index + 1]?.isSame === true;
    return isAnchored && isOtherNumber(pair.expected, leak[pair.place]);
  });
  return { score: at(best), pairs };
}

function gainOf(expected: Expected, token: Token): number {
  if (isSame(expected, token)) return expected.name === undefined ? SAME_WORD : SAME_VALUE;
  return isOtherNumber(expected, token) ? OTHER_NUMBER : OTHER_WORD;
}

function isSame(a: Token, b: Token): boolean {
  return a.readings.some((reading) => b.readings.includes(reading));
}

function isOtherNumber({ name, isNumber }: Expected, token: Token | undefined): boolean {
  return name !== undefined && isNumber && token?.isNumber === true;
}
