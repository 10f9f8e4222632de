// Stands in for `gradeline worker`, to show that the checker notices what the sweeper mends.
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { openCore } from '../../src/cli/open-core.ts';
import { openPython } from '../../src/cli/open-python.ts';
import { openSender } from '../../src/cli/open-sender.ts';
import { withRun } from '../../src/cli/with-run.ts';
import { startWorkers } from '../../src/workers/workers.ts';

await withRun(async (run) => {
  startWorkers(await openCore(run, { role: 'worker', migrates: false }), {
    queues: QUEUE_NAMES,
    concurrency: 32,
    python: await openPython(run, { allowsUnconfined: false }),
    retrySchedule: run.settings.GRADELINE_RETRY_SCHEDULE,
    send: openSender(run),
  });
  console.log('Gradeline is working without its sweeper.');
  // The run ends it with SIGKILL.
  await new Promise(() => undefined);
});
