import type { RunScripts } from './scripts.ts';

/** What a worker lends to a piece of bulk work. */
export interface Workbench {
  runnerFor: (versionId: number) => RunScripts;
  /** Called between small steps, so that live attempts can go first. */
  giveWay: () => Promise<void>;
}
