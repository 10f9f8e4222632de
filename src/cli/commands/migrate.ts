import { migrateAll, openPostgres } from '../open-postgres.ts';
import { withRun } from '../with-run.ts';

export function migrate(): Promise<void> {
  return withRun(async (run) => {
    const applied = await migrateAll(await openPostgres(run));
    for (const name of applied) console.log(`Applied ${name}.`);
    console.log('The database is up to date.');
  });
}
