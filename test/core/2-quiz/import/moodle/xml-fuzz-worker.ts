import { parentPort, workerData } from 'node:worker_threads';
import { bankOf } from './xml-samples.ts';

void bankOf(...workerData).then(({ entries, skipped }) => {
  parentPort.postMessage({ read: entries.length, reasons: skipped.map(({ reason }) => reason) });
});
