import type { Job as QueuedJob } from 'bullmq';
import type { JobKind } from '#platform/queue/jobs.ts';
import type { Workbench } from '#quiz/scripts/workbench.ts';
import type { Send } from '#outbox/deliveries/delivery.ts';
import { DELIVER } from '#outbox/deliveries/due.ts';
import { GRADE_ATTEMPT, PREPARE_ATTEMPT } from '#records/attempts/jobs.ts';
import { RUN_ANALYSIS } from '#operations/analyses/analysis.ts';
import { runAnalysis } from '#operations/analyses/run.ts';
import { POST_BATCH } from '#operations/batches/batch.ts';
import { postBatchRows } from '#operations/batches/post.ts';
import { gradeAttempt } from '#operations/grading/grade.ts';
import { remarkExam } from '#operations/grading/remark.ts';
import { REMARK_EXAM } from '#operations/grading/remarking.ts';
import { SEND_HELD_GRADES } from '#operations/lti/held-grades.ts';
import { sendHeldGrades } from '#operations/lti/send-held-grades.ts';
import { READ_ROSTER, readRoster } from '#operations/lti/v1p3/roster.ts';
import { CHECK_VERSION, checkVersion } from '#operations/publishing/check-version.ts';
import { RUN_TRIAL, runTrial } from '#operations/publishing/trials.ts';
import { runChunk } from '#operations/regrades/chunk.ts';
import { REGRADE_CHUNK, STEER_REGRADE, steerRegrade } from '#operations/regrades/lifecycle.ts';
import { WRITE_REPORT } from '#operations/reports/report.ts';
import { writeReport } from '#operations/reports/write.ts';
import { GIVE_TIME, giveTime } from '#operations/room/give-time.ts';
import { prepareAttempt } from '#operations/starting/prepare.ts';
import type { Core } from '../core/core.ts';
import type { Pacer } from './pacer.ts';
import type { PythonPool } from './python/pool.ts';
import type { ReceiverLanes } from './receiver-lanes.ts';

export interface Tools {
  core: Core;
  python: PythonPool;
  lanes: ReceiverLanes;
  pacer: Pacer;
  send: Send;
}

export interface Job extends JobKind {
  perform: (id: number, tools: Tools, queued: QueuedJob<unknown>) => Promise<unknown>;
}

/** Every job there is. The processor and the sweeper both read this list. */
export const JOBS: readonly Job[] = [
  { ...PREPARE_ATTEMPT, perform: (id, tools) => prepareAttempt(tools.core, id, live(tools)) },
  { ...GRADE_ATTEMPT, perform: (id, tools) => gradeAttempt(tools.core, id, live(tools)) },
  { ...GIVE_TIME, perform: (id, { core }) => giveTime(core, id) },
  { ...DELIVER, perform: (id, { lanes }) => lanes.serve(id) },
  {
    ...CHECK_VERSION,
    perform: (id, { core, python }) =>
      python.withPair((runners) => checkVersion(core, id, runners)),
  },
  {
    ...RUN_TRIAL,
    perform: (id, { core, python }) => python.withPair((runners) => runTrial(core, id, runners)),
  },
  { ...POST_BATCH, perform: (id, tools) => postBatchRows(tools.core, id, bulk(tools)) },
  { ...READ_ROSTER, perform: (id, { core, send }) => readRoster(core, id, send) },
  { ...SEND_HELD_GRADES, perform: (id, { core }) => sendHeldGrades(core, id) },
  { ...REGRADE_CHUNK, perform: (id, tools) => runChunk(tools.core, id, bulk(tools)) },
  { ...STEER_REGRADE, perform: steer },
  { ...REMARK_EXAM, perform: (id, tools) => remarkExam(tools.core, id, bulk(tools)) },
  { ...RUN_ANALYSIS, perform: (id, tools) => runAnalysis(tools.core, id, bulk(tools)) },
  { ...WRITE_REPORT, perform: (id, tools) => writeReport(tools.core, id, bulk(tools)) },
];

async function steer(id: number, { core }: Tools, queued: QueuedJob<unknown>): Promise<string> {
  const share = await steerRegrade(core, id);
  // The progress is only for show, and the job may have been lost with Redis.
  await queued.updateProgress(Math.floor(100 * (share ?? 1))).catch(() => undefined);
  return share === undefined ? 'over' : 'steering';
}

function live({ python, pacer }: Tools): Workbench['runnerFor'] {
  pacer.noteLiveJob();
  return (versionId) => python.runnerFor(`version ${versionId}`);
}

/** Bulk work has interpreters of its own, so that no live attempt waits behind its batches. */
function bulk({ python, pacer }: Tools): Workbench {
  return {
    runnerFor: (versionId) => python.runnerFor(`bulk ${versionId}`),
    giveWay: pacer.newGiveWay(),
  };
}
