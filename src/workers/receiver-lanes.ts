import type { Core } from '../core/core.ts';
import { type Courier, deliverNext, type TryReport } from '../core/deliveries/deliver.ts';
import type { Pacer } from './pacer.ts';

/** How many requests one process has open to one receiver at most. */
export const LANES_PER_RECEIVER = 8;

/** After this long a job hands on to a new one, so that others get a turn and a shutdown is quick. */
const TURN_MS = 1000;

interface Road {
  /** The numbers of the lanes in use. */
  taken: Set<number>;
  /** Counts the jobs that found no lane free, and left their work to the busy ones. */
  turnedAway: number;
}

/** Serves each receiver in a few lanes, so that one that hangs holds only those. */
export class ReceiverLanes {
  readonly #roads = new Map<number, Road>();

  constructor(
    private readonly core: Core,
    private readonly courier: Courier,
    private readonly pacer: Pacer,
  ) {}

  /** Sends what is due, in all the lanes that are free. */
  async serve(receiverId: number): Promise<TryReport[]> {
    const road = this.#roads.get(receiverId) ?? { taken: new Set(), turnedAway: 0 };
    this.#roads.set(receiverId, road);
    const free = [...Array(LANES_PER_RECEIVER).keys()].filter((lane) => !road.taken.has(lane));
    if (free.length === 0) road.turnedAway += 1;

    const drained = free.map((lane) => {
      road.taken.add(lane);
      return this.#drain(receiverId, road, lane);
    });
    await Promise.allSettled(drained);
    return (await Promise.all(drained)).flat();
  }

  async #drain(receiverId: number, road: Road, lane: number): Promise<TryReport[]> {
    const reports: TryReport[] = [];
    const giveWay = this.pacer.newGiveWay();
    const turnEndsAt = performance.now() + TURN_MS;
    try {
      while (performance.now() < turnEndsAt) {
        const { turnedAway } = road;
        // Beside a live exam, a regrade's deliveries get one lane.
        const takesBulk = !this.pacer.isLive || lane === 0;
        const report = await deliverNext(this.core, this.courier, { receiverId, takesBulk });
        if (report) reports.push(report);
        else if (road.turnedAway === turnedAway) return reports;
        if (report?.isBulk) await giveWay();
      }
      this.core.queues.wake({ name: 'deliver', receiverId });
      return reports;
    } finally {
      road.taken.delete(lane);
      if (road.taken.size === 0) this.#roads.delete(receiverId);
    }
  }
}
