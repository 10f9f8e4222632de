import type { Transaction } from '../../1-platform/db/database.ts';
import { insertDeliveries, type NewDelivery } from '../../3-outbox/deliveries/owe.ts';
import type { Recorded } from '../../4-records/results/record.ts';
import type { Cause } from '../../4-records/results/result.ts';
import type { Core } from '../../core.ts';
import { gradeDeliveries } from '../lti/grades.ts';
import { webhookDeliveries } from '../webhooks/owe.ts';

/** Owes new revisions, all of one exam, to everyone who is to hear of them. */
export async function announceResults(
  core: Core,
  tx: Transaction,
  results: Recorded[],
  cause: Cause,
): Promise<void> {
  const deliveries = results.flatMap(
    ({ surl, instituteId, attemptId, revision }): NewDelivery | never[] =>
      surl === null
        ? []
        : {
            kind: 'surl',
            url: surl,
            stream: `surl ${attemptId}`,
            instituteId,
            attemptId,
            revision,
          },
  );

  const event = cause === 'graded' ? 'attempt.graded' : 'attempt.changed';
  const fromLms = results.filter(({ origin }) => origin === 'lti' && cause !== 'cancelled');
  deliveries.push(
    ...(await gradeDeliveries(
      tx,
      fromLms.map(({ attemptId }) => attemptId),
      event,
    )),
  );

  if (results[0]?.hasWebhooks && cause !== 'cancelled') {
    const happenings = results.map(({ attemptId, revision }) => ({
      subject: `result ${attemptId}`,
      attemptId,
      revision,
    }));
    deliveries.push(...(await webhookDeliveries(tx, results[0].instituteId, event, happenings)));
  }
  await insertDeliveries(core, tx, deliveries, {
    isBulk: cause === 'regraded' || cause === 'undone',
  });
}
