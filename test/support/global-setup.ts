import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { withConnection } from '#platform/db/migrate.ts';
import { migrateAll } from '../../src/cli/open-postgres.ts';
import { locatePython } from '../../src/workers/python/locate.ts';
import { startSharedPostgres } from './shared-postgres.ts';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
    python: string;
    /** A data folder whose Postgres has been made, and holds nothing yet. */
    blankDataDir: string;
  }
}

/** One real Postgres serves the whole run. Each Gradeline under test gets a database of its own. */
export default async function setup(project: TestProject) {
  const folder = await mkdtemp(join(tmpdir(), 'gradeline-test-'));
  const [blankDataDir, dataDir] = [join(folder, 'blank'), join(folder, 'shared')];
  const postgres = await startSharedPostgres(blankDataDir, dataDir);
  await withConnection(postgres.url, (client) => client.query('create database migrated'));
  await migrateAll(postgres.url.replace(/postgres$/, 'migrated'));

  project.provide('postgresUrl', postgres.url);
  project.provide('blankDataDir', blankDataDir);
  project.provide('python', await locatePython(process.env.GRADELINE_PYTHON ?? 'python3'));
  return async () => {
    await postgres.stop();
    await rm(folder, { recursive: true });
  };
}
