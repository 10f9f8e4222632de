import type { Core } from '../core/core.ts';
import { type Courier, deliverNext, type TryReport } from '../core/deliveries/deliver.ts';
import type { Pacer } from './pacer.ts';

/** How many requests one process has open to one receiver at most. */
export const LANES_PER_RECEIVER = 8;

/** After this long a job hands on to a new one, so that others get a turn and a shutdown is quick. */
const TURN_MS = 1000;

/** Serves each receiver in a few lanes, so that one that hangs holds only those. */
export class ReceiverLanes {
  /** For each receiver, a token for each lane in use, the oldest first. */
  readonly #lanes = new Map<number, symbol[]>();

  constructor(
    private readonly core: Core,
    private readonly courier: Courier,
    private readonly pacer: Pacer,
  ) {}

  /** Sends what is due. With no lane free it does nothing: the busy lanes go on to the rest. */
  async serve(receiverId: number): Promise<TryReport[]> {
    const lanes = this.#lanes.get(receiverId) ?? [];
    if (lanes.length >= LANES_PER_RECEIVER) return [];

    const lane = Symbol();
    this.#lanes.set(receiverId, lanes);
    lanes.push(lane);
    try {
      // Beside a live exam, a regrade's deliveries get one lane.
      return await this.#drain(receiverId, () => !this.pacer.isLive || lanes[0] === lane);
    } finally {
      lanes.splice(lanes.indexOf(lane), 1);
      if (lanes.length === 0) this.#lanes.delete(receiverId);
    }
  }

  async #drain(receiverId: number, takesBulk: () => boolean): Promise<TryReport[]> {
    const reports: TryReport[] = [];
    const giveWay = this.pacer.newGiveWay();
    const turnEndsAt = performance.now() + TURN_MS;
    while (performance.now() < turnEndsAt) {
      const report = await deliverNext(this.core, this.courier, {
        receiverId,
        takesBulk: takesBulk(),
      });
      if (!report) return reports;
      reports.push(report);
      if (report.isBulk) await giveWay();
    }
    // Two, so that a backlog that one job found spreads over all the lanes.
    this.core.queues.wake({ name: 'deliver', receiverId });
    this.core.queues.wake({ name: 'deliver', receiverId });
    return reports;
  }
}
