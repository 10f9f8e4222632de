import { areEquivalent } from '#quiz/expressions/equivalence.ts';
import type { Placing } from '#quiz/questions/grouping.ts';
import type { Definition } from '#quiz/types/index.ts';

// Stated in docs/typed-answers.md.
const MOST_LISTED_PER_BLANK = 50;
const MOST_KEPT = 20_000;
const MOST_EXPRESSIONS_COMPARED = 300;

const MOST_SPELLINGS = 20;

/** Where an answer comes from. */
export interface Source {
  /** That of the published translation which its regrade would use. */
  language: string | null;
}

export interface Tallied {
  /** The same in every count. */
  name: string;
  first: Placing<Definition>;
  /** Null for a group of all languages. */
  language: string | null;
  count: number;
  /** Without its guests. */
  ownCount: number;
  leastShare: number;
  spellings: Map<string, number>;
  /** One for each source. */
  members: Map<Source, Placing<Definition>>;
}

export interface LeftOut {
  groups: number;
  answers: number;
}

/** Counts answers by their groups, in bounded memory. */
export class AnswerTally {
  readonly #groups = new Map<string, Tallied>();
  #uncounted = 0;

  add(placing: Placing<Definition>, source: Source): void {
    const { form, share, label, isGuest } = placing;
    // A right answer gains nothing from another key, so it counts only in its own group.
    if (isGuest && share === 1) return;
    const language = placing.isWording ? source.language : null;
    const name = JSON.stringify([kindOf(placing), language, form]);
    let group = this.#groups.get(name);
    if (!group && this.#groups.size >= MOST_KEPT && !placing.relation) {
      if (!isGuest) this.#uncounted += 1;
      return;
    }
    if (!group) {
      const empty = { count: 0, ownCount: 0, spellings: new Map(), members: new Map() };
      group = { name, first: placing, language, leastShare: share, ...empty };
      this.#groups.set(name, group);
    }
    group.count += 1;
    group.leastShare = Math.min(group.leastShare, share);
    const member = group.members.get(source);
    if (!member || rankOf(placing) > rankOf(member)) group.members.set(source, placing);
    if (isGuest) return;
    group.ownCount += 1;
    const seen = group.spellings.get(label) ?? 0;
    if (seen > 0 || group.spellings.size < MOST_SPELLINGS) group.spellings.set(label, seen + 1);
  }

  /** The largest groups of each blank, the most frequent first. */
  async finish(giveWay: () => Promise<void>): Promise<{ listed: Tallied[]; leftOut: LeftOut }> {
    const all = [...this.#groups.values()].filter(({ ownCount }) => ownCount > 0);
    const merged = await mergeExpressions(all.sort(byCount), giveWay);
    const listed: Tallied[] = [];
    const leftOut = { groups: this.#uncounted, answers: this.#uncounted };
    const places = new Map<string, number>();
    for (const group of merged.sort(byCount)) {
      const place = places.get(group.first.blank) ?? 0;
      places.set(group.first.blank, place + 1);
      if (place < MOST_LISTED_PER_BLANK) {
        listed.push(group);
      } else {
        leftOut.groups += 1;
        leftOut.answers += group.ownCount;
      }
    }
    return { listed, leftOut };
  }
}

/** Whose key suits the whole group best. */
export function rankOf({ isWidest, isGuest }: Placing<Definition>): number {
  return (isGuest ? 0 : 1) + (isWidest ? 2 : 0);
}

/** What keeps equal answers apart. */
function kindOf({ blank, share, isOutdated }: Placing<Definition>): string {
  return `${share === 1} ${isOutdated} ${blank}`;
}

function byCount(a: Tallied, b: Tallied): number {
  return b.count - a.count;
}

/** Only a comparison of the two shows that `sin(2x)` is `2 sin x cos x`. */
async function mergeExpressions(
  groups: Tallied[],
  giveWay: () => Promise<void>,
): Promise<Tallied[]> {
  const gone = new Set<Tallied>();
  const leaders: Tallied[] = [];
  const expressions = groups.filter(({ first }) => first.expression);
  for (const group of expressions.slice(0, MOST_EXPRESSIONS_COMPARED)) {
    await giveWay();
    const leader = leaders.find((each) => areAlike(group, each));
    if (!leader) {
      if (leaders.length < MOST_LISTED_PER_BLANK) leaders.push(group);
      continue;
    }
    leader.count += group.count;
    leader.ownCount += group.ownCount;
    leader.leastShare = Math.min(leader.leastShare, group.leastShare);
    leader.members = new Map([...group.members, ...leader.members]);
    gone.add(group);
  }
  return groups.filter((group) => !gone.has(group));
}

function areAlike({ first: a }: Tallied, { first: b }: Tallied): boolean {
  if (!a.expression || !b.expression || kindOf(a) !== kindOf(b)) return false;
  return areEquivalent(a.expression, b.expression);
}
