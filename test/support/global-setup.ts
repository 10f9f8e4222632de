import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { migrateAll } from '../../src/cli/open-postgres.ts';
import { withConnection } from '../../src/core/1-platform/db/migrate.ts';
import { EmbeddedPostgres } from '../../src/core/1-platform/embedded-postgres/embedded-postgres.ts';
import { createLogger } from '../../src/core/1-platform/logging/logger.ts';
import { locatePython } from '../../src/workers/python/locate.ts';
import { loopbackUrl } from './loopback.ts';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
    python: string;
  }
}

/** One real Postgres serves the whole run. Each Gradeline under test gets a database of its own. */
export default async function setup(project: TestProject) {
  const dataDir = await mkdtemp(join(tmpdir(), 'gradeline-test-'));
  const postgres = await EmbeddedPostgres.open(dataDir, createLogger('warn'));
  await withConnection(postgres.url, (client) => client.query('create database migrated'));
  await migrateAll(postgres.url.replace(/postgres$/, 'migrated'));

  project.provide('postgresUrl', await loopbackUrl(postgres));
  project.provide('python', await locatePython(process.env.GRADELINE_PYTHON ?? 'python3'));
  return async () => {
    await postgres.close();
    await rm(dataDir, { recursive: true });
  };
}
