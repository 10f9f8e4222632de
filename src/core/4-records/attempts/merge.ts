// The rule by which two devices share one answer. The exam page runs it too, so it imports nothing.

type Whole = string | string[];

/** An answer is one whole, or a map of parts that stand each on its own. Null is no answer. */
export type AnswerOrNone = Whole | Record<string, string> | null;

/** An answer, with what its writer knew. */
export interface Edit {
  answer: AnswerOrNone;
  /** The stored answer that it was made from. */
  base: AnswerOrNone;
  /** What the same writer has sent since, and which may or may not have arrived. */
  unconfirmed: AnswerOrNone[];
}

export interface Merged {
  answer: AnswerOrNone;
  /** The parts that both sides have changed. They stay as they were stored. */
  disputed: string[];
}

/** With these, its base and its answer, the longest essay still fits in a request. */
export const MOST_UNCONFIRMED = 3;

/** A whole is its own only part. No blank or row has this name. */
const WHOLE = '';

/** An edit replaces only those parts of the stored answer that its writer has seen. */
export function merge(stored: AnswerOrNone, { answer, base, unconfirmed }: Edit): Merged {
  const given = partsOf(answer);
  const theirs = partsOf(stored);
  const original = partsOf(base);
  const known = [given, original, ...unconfirmed.map(partsOf)];

  const names = [...new Set([...theirs.keys(), ...given.keys()])];
  const unseen = names.filter((name) => !known.some((parts) => agreeOn(name, parts, theirs)));
  return {
    answer: withParts(answer, stored, unseen),
    disputed: unseen.filter((name) => !agreeOn(name, given, original)),
  };
}

/** `answer`, with the named parts as `source` has them. */
export function withParts(
  answer: AnswerOrNone,
  source: AnswerOrNone,
  names: string[],
): AnswerOrNone {
  const parts = partsOf(answer);
  const replacements = partsOf(source);
  for (const name of names) {
    const part = replacements.get(name);
    if (part === undefined) parts.delete(name);
    else parts.set(name, part);
  }
  if (parts.size === 0) return null;
  // Only a whole is ever a list.
  return parts.get(WHOLE) ?? (Object.fromEntries(parts) as Record<string, string>);
}

export function isSameAnswer(a: AnswerOrNone, b: AnswerOrNone): boolean {
  const [left, right] = [partsOf(a), partsOf(b)];
  return left.size === right.size && [...left.keys()].every((name) => agreeOn(name, left, right));
}

type Parts = Map<string, Whole>;

/** An empty text is no part. An empty list is one: it says "none of these". */
function partsOf(answer: AnswerOrNone): Parts {
  const isWhole = typeof answer === 'string' || Array.isArray(answer);
  const entries: [string, Whole][] = isWhole ? [[WHOLE, answer]] : Object.entries(answer ?? {});
  return new Map(entries.filter(([, part]) => part !== ''));
}

function agreeOn(name: string, a: Parts, b: Parts): boolean {
  return JSON.stringify(a.get(name)) === JSON.stringify(b.get(name));
}
