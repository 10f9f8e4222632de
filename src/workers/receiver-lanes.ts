import type { Core } from '../core/core.ts';
import { type Courier, deliverNext, type TryReport } from '../core/deliveries/deliver.ts';

/** How many requests one process has open to one receiver at most. */
export const LANES_PER_RECEIVER = 8;

/** After this long a job hands on to a new one, so that others get a turn and a shutdown is quick. */
const TURN_MS = 1000;

/** Serves each receiver in a few lanes, so that one that hangs holds only those. */
export class ReceiverLanes {
  readonly #inUse = new Map<number, number>();

  constructor(
    private readonly core: Core,
    private readonly courier: Courier,
  ) {}

  /** Sends what is due. With no lane free it does nothing: the busy lanes go on to the rest. */
  async serve(receiverId: number): Promise<TryReport[]> {
    if (this.#count(receiverId, 0) >= LANES_PER_RECEIVER) return [];

    const reports: TryReport[] = [];
    const turnEndsAt = performance.now() + TURN_MS;
    this.#count(receiverId, 1);
    try {
      while (performance.now() < turnEndsAt) {
        const report = await deliverNext(this.core, receiverId, this.courier);
        if (!report) return reports;
        reports.push(report);
      }
    } finally {
      this.#count(receiverId, -1);
    }
    // Two, so that a backlog that one job found spreads over all the lanes.
    this.core.queues.wake({ name: 'deliver', receiverId });
    this.core.queues.wake({ name: 'deliver', receiverId });
    return reports;
  }

  #count(receiverId: number, step: number): number {
    const lanes = (this.#inUse.get(receiverId) ?? 0) + step;
    if (lanes === 0) this.#inUse.delete(receiverId);
    else this.#inUse.set(receiverId, lanes);
    return lanes;
  }
}
