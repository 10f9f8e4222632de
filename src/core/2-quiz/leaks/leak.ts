import { align, type Pair } from './align.ts';
import { type Token, tokensOf } from './tokens.ts';
import type { Expected } from './wording.ts';

/** Stated in docs/leaks.md. */
export const LONGEST_LEAK = 5000;
const MOST_STEPS = 2e9;

/** `3,5` is read as two numbers only if that explains clearly more. */
const SEPARATING_COSTS = 12;

/** The numbers of questions and choices, which are no values. */
const NUMBERING = /^\s*(?:(?:q|question)\s*\d{1,3}\s*[.):]?|\(?\d{1,3}[.)])(?=\s)/gimu;

export interface FilledLine {
  isListed: boolean;
  tokens: Expected[];
}

/** How well one student's question explains the leak. */
export interface Fit {
  score: number;
  /** Each with the leak's token. */
  pairs: (Pair & { token: Token })[];
  /** The shares of the leak, and of the question's unlisted lines, that were found in the other. */
  ofLeak: number;
  ofQuestion: number;
}

export class Leak {
  readonly #ways: Token[][];
  readonly #readings: Set<string>;
  #steps = 0;

  constructor(text: string) {
    const plain = text.replace(NUMBERING, ' ');
    const [joined, separated] = [tokensOf(plain, 'join'), tokensOf(plain, 'separate')];
    this.#ways = joined.length === separated.length ? [joined] : [joined, separated];
    this.#readings = new Set(this.#ways.flat().flatMap(({ readings }) => readings));
  }

  /** The same for all tokens that fit the leak alike, such as all the numbers that it lacks. */
  keyOf({ isNumber, readings }: Token): string {
    return (isNumber ? '#' : '') + readings.filter((each) => this.#readings.has(each)).join('|');
  }

  fit(lines: readonly FilledLine[]): Fit {
    return this.#ways
      .map((tokens, index) => {
        const fit = this.#fitOneWay(lines, tokens);
        return { ...fit, score: fit.score - index * SEPARATING_COSTS };
      })
      .reduce((best, fit) => (fit.score > best.score ? fit : best));
  }

  #fitOneWay(lines: readonly FilledLine[], tokens: Token[]): Fit {
    const free: (Token | undefined)[] = [...tokens];
    const found = lines
      .toSorted((a, b) => Number(a.isListed) - Number(b.isListed))
      .flatMap(({ isListed, tokens: line }) => {
        this.#spend(line.length * tokens.length);
        const { score, pairs } = align(line, free);
        const same = pairs.filter(({ isSame }) => isSame).length;
        // A word or two of a longer line can be found in any text.
        if (
          same === 0 ||
          (pairs.length < 3 && pairs.length < line.length / 2 && !isValueInContext(pairs))
        )
          return [];
        for (const { place } of pairs) free[place] = undefined;
        return { score, pairs, isListed, isLone: isListed && pairs.length === 1 };
      });
    // One bare number that equals a choice may be anything, such as the time of a message.
    const counted =
      found.filter(({ isListed }) => isListed).length > 1
        ? found
        : found.filter(({ isLone }) => !isLone);

    const pairs = counted.flatMap((line) => line.pairs);
    const inStem = counted.flatMap((line) => (line.isListed ? [] : line.pairs));
    const stem = lines.flatMap((line) => (line.isListed ? [] : line.tokens));
    return {
      score: counted.reduce((sum, { score }) => sum + score, 0),
      pairs: pairs.flatMap((pair) => {
        const token = tokens[pair.place];
        return token ? { ...pair, token } : [];
      }),
      ofLeak: pairs.length / Math.max(tokens.length, 1),
      ofQuestion: inStem.length / Math.max(stem.length, 1),
    };
  }

  #spend(steps: number): void {
    this.#steps += steps;
    if (this.#steps > MOST_STEPS)
      throw new RangeError(
        'The text holds too many of the exam’s values. Trace a shorter part of it.',
      );
  }
}

function isValueInContext(pairs: Pair[]): boolean {
  return pairs.length > 1 && pairs.some(({ expected }) => expected.name !== undefined);
}
