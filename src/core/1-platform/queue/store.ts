import type { BackendFactory, IQueueBackend } from 'bullmq';

/** What BullMQ keeps its queues in. */
export interface Store {
  factory: BackendFactory<IQueueBackend, unknown>;
  connection: unknown;
  /** False while an added job could only wait in memory for a connection. */
  isReachable(): boolean;
  /** Why it is unfit for jobs though it answers, if it is, in words that anyone may read. */
  findFault(): Promise<string | undefined>;
  close(): void;
}
