import { claimNext, MOST_CLAIMS, type Wish } from '#outbox/deliveries/claim.ts';
import type { Courier, TryReport } from '#outbox/deliveries/deliver.ts';
import { DELIVER } from '#outbox/deliveries/due.ts';
import { deliverInSingleFile } from '#outbox/deliveries/single-file.ts';
import type { Core } from '../core/core.ts';
import type { Pacer } from './pacer.ts';

/** How many requests one process has open to one receiver, apart from those that overtake. */
export const LANES_PER_RECEIVER = 8;

const LANES = [...Array(LANES_PER_RECEIVER).keys()];

/**
 * While all lanes are busy, these serve what differs from everything under way. Some are kept for
 * other paths, since a path that hangs may have a URL for each student.
 */
const OVERTAKING_LANES = (['url', 'path'] as const)
  .flatMap((by) => [by, by, by, by])
  .map((by, index) => ({ lane: LANES_PER_RECEIVER + index, by }));

/** After this long a job hands on to a new one, so that others get a turn and a shutdown is quick. */
const TURN_MS = 1000;

/** A lane takes more deliveries at a time while they all arrive this soon, so that they share their statements. */
const HANDFUL = { most: MOST_CLAIMS / LANES_PER_RECEIVER, ms: 750 };

/** A search for something to overtake with reads the whole line, so it gets this share of the time. */
const SEARCHING_SHARE = 0.05;

interface Road {
  /** The lanes in use, each with the URL that it took last. */
  taken: Map<number, string | undefined>;
  /** Counts the jobs that found no lane free, and left their work to the busy ones. */
  turnedAway: number;
  nextSearchAt: number;
}

interface Lane {
  lane: number;
  by?: NonNullable<Wish['unlike']>['by'];
}

/** Serves each receiver in a few lanes, so that one that hangs holds only those. */
export class ReceiverLanes {
  readonly #roads = new Map<number, Road>();
  /** For the receivers whose job has handed on to a new one, the size of its last handful. */
  readonly #handfuls = new Map<number, number>();

  constructor(
    private readonly core: Core,
    private readonly courier: Courier,
    private readonly pacer: Pacer,
  ) {}

  /** Sends what is due, in all the lanes that are free. */
  async serve(receiverId: number): Promise<TryReport[]> {
    const road: Road = this.#roads.get(receiverId) ?? {
      taken: new Map(),
      turnedAway: 0,
      nextSearchAt: 0,
    };
    this.#roads.set(receiverId, road);
    const free = LANES.filter((lane) => !road.taken.has(lane)).map((lane) => ({ lane }));
    if (free.length === 0) road.turnedAway += 1;

    const handful = this.#handfuls.get(receiverId) ?? 1;
    const drained = (free.length > 0 ? free : overtakingLane(road)).map((lane) => {
      road.taken.set(lane.lane, undefined);
      return this.#drain(receiverId, road, lane, handful);
    });
    await Promise.allSettled(drained);
    return (await Promise.all(drained)).flat();
  }

  async #drain(
    receiverId: number,
    road: Road,
    { lane, by }: Lane,
    handful: number,
  ): Promise<TryReport[]> {
    const reports: TryReport[] = [];
    const giveWay = this.pacer.newGiveWay();
    const turnEndsAt = performance.now() + TURN_MS;
    try {
      while (performance.now() < turnEndsAt) {
        const { turnedAway } = road;
        // Beside a live exam, a regrade's deliveries get one lane.
        const takesBulk = !this.pacer.isLive || lane === 0;
        const startedAt = performance.now();
        const wish = { receiverId, takesBulk };
        const wanted = by
          ? [this.#search(road, wish, { lane, by })]
          : Array.from({ length: handful }, () => claimNext(this.core.db, wish));
        const claims = (await Promise.all(wanted)).flatMap((claim) => claim ?? []);
        if (!claims[0]) {
          if (!by) this.#handfuls.delete(receiverId);
          if (by || road.turnedAway === turnedAway) return reports;
          continue;
        }

        road.taken.set(lane, claims[0].url);
        const tried = await deliverInSingleFile(this.core, this.courier, {
          claims,
          startedAt,
          onTurn: ({ url }) => road.taken.set(lane, url),
        });
        reports.push(...tried);
        const isBulk = claims.some((claim) => claim.isBulk);
        const mayTakeMore =
          performance.now() - startedAt < HANDFUL.ms &&
          tried.every(({ state }) => state === 'delivered') &&
          !(isBulk && this.pacer.isLive);
        handful = mayTakeMore ? Math.min(2 * claims.length, HANDFUL.most) : 1;
        if (isBulk) await giveWay();
      }
      if (!by) this.#handfuls.set(receiverId, handful);
      this.core.queues.wake(DELIVER, receiverId);
      return reports;
    } finally {
      road.taken.delete(lane);
      if (road.taken.size === 0) this.#roads.delete(receiverId);
    }
  }

  /** Claims for an overtaking lane: another path if there is one, and else what the lane allows. */
  async #search(
    road: Road,
    wish: Wish,
    { lane, by }: Required<Lane>,
  ): ReturnType<typeof claimNext> {
    const startedAt = performance.now();
    const urls = [...road.taken].flatMap(([other, url]) => (other !== lane && url) || []);
    const unlike = (by: 'path' | 'url'): ReturnType<typeof claimNext> =>
      claimNext(this.core.db, { ...wish, unlike: { urls, by } });
    const claim = (await unlike('path')) ?? (by === 'url' ? await unlike('url') : null);
    const restMs = claim ? 0 : (performance.now() - startedAt) / SEARCHING_SHARE;
    road.nextSearchAt = performance.now() + restMs;
    return claim;
  }
}

/** One free overtaking lane, if a search is due. The sweeper's jobs see to it that one is made. */
function overtakingLane(road: Road): Lane[] {
  const isEachLaneKnown = [...road.taken.values()].every(Boolean);
  if (!isEachLaneKnown || performance.now() < road.nextSearchAt) return [];
  return OVERTAKING_LANES.filter(({ lane }) => !road.taken.has(lane)).slice(0, 1);
}
