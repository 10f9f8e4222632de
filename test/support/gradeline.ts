import { afterAll, beforeAll, inject } from 'vitest';
import { createLogger } from '#platform/logging/logger.ts';
import { freePort } from '#platform/network/free-port.ts';
import { QUEUE_NAMES } from '#platform/queue/jobs.ts';
import { readSettings } from '../../src/cli/settings.ts';
import { type Parts, start } from '../../src/cli/start.ts';
import { Teardown } from '../../src/cli/teardown.ts';
import type { Core } from '../../src/core/core.ts';
import { ADMIN_TOKEN, Client } from './client.ts';
import { createDatabase, dump, query } from './database.ts';
import { lintEachUploadOnce } from './lint-once.ts';
import { startReceiver } from './receiver.ts';
import { type Backend, startRedis } from './redis.ts';
import { checkRepliesOf } from './reply-check.ts';

lintEachUploadOnce();

const WORKERS = { queues: QUEUE_NAMES, concurrency: 4 };

export function testSettings(databaseUrl: string) {
  return {
    DATABASE_URL: databaseUrl,
    GRADELINE_ADMIN_TOKEN: ADMIN_TOKEN,
    GRADELINE_SECRET_KEY: 'the secret key of the tests',
    GRADELINE_CALLBACK_ALLOW_CIDRS: '127.0.0.0/8',
    GRADELINE_RETRY_SCHEDULE: '0.1,0.1,0.1',
    GRADELINE_PYTHON: inject('python'),
    GRADELINE_LOG_LEVEL: 'error',
  };
}

/** A whole Gradeline in this process, with its own database, queues and receiver. */
class Gradeline extends Client {
  core: Core;
  redis: Awaited<ReturnType<typeof startRedis>>;
  environment: Record<string, string>;
  readonly teardown = new Teardown();
  #workers = new Teardown();

  async open(backend: Backend, settings: Record<string, string>) {
    Object.assign(this, { receiver: await startReceiver() });
    this.teardown.add(() => this.receiver.close());
    if (backend === 'redis') this.redis = await startRedis();
    this.teardown.add(() => this.redis?.stop());

    const port = await freePort();
    this.url = `http://127.0.0.1:${port}`;
    const base = testSettings(await createDatabase());
    this.environment = { ...base, PORT: String(port), REDIS_URL: this.redis?.url, ...settings };
    ({ core: this.core } = await this.#start(this.teardown, { migrates: false, api: true }));
    this.teardown.add(await checkRepliesOf(this.url));
    await this.startWorkers();
    this.teardown.add(() => this.stopWorkers());
    this.teardown.add(() => this.receiver.close());
  }

  async startWorkers(workers: Parts['workers'] = WORKERS) {
    await this.#start(this.#workers, { migrates: false, api: false, workers });
  }

  stopWorkers() {
    return this.#workers.run();
  }

  sql(text: string, values: unknown[] = []) {
    return query(this.environment.DATABASE_URL, text, values);
  }

  dump(options?: Parameters<typeof dump>[1]) {
    return dump(this.environment.DATABASE_URL, options);
  }

  #start(teardown: Teardown, parts: Parts) {
    const settings = readSettings(this.environment);
    return start({ settings, teardown, log: createLogger(settings.GRADELINE_LOG_LEVEL) }, parts);
  }
}

/** A Gradeline that runs for the tests of the enclosing suite. */
export function useGradeline(settings: Record<string, string> = {}, backend: Backend = 'postgres') {
  const gradeline = new Gradeline('', undefined!);
  beforeAll(() => gradeline.open(backend, settings));
  afterAll(() => gradeline.teardown.run());
  return gradeline;
}
