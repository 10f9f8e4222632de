import { LRUCache } from 'lru-cache';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import type { WithAdminToken } from './api-tokens.ts';
import { passOverOutage } from './failure-count.ts';

/** A network in use is stored again this often, so that its row does not expire. */
const NOTE_EVERY_MS = 3_600_000;

/** The networks from which the present GRADELINE_ADMIN_TOKEN has been used, at any process. */
export class AdminNetworks {
  readonly #noted = new LRUCache<string, true>({ max: 1000, ttl: NOTE_EVERY_MS });

  constructor(private readonly parts: Uses<'db' | 'keyring'> & WithAdminToken) {}

  /** Whether this process knows it without asking Postgres. */
  isNoted(network: string): boolean {
    return this.#noted.has(network);
  }

  async has(network: string): Promise<boolean> {
    const rows = sql`select from admin_networks where key = ${this.#rowOf(network)}`;
    return Boolean(await this.parts.db.run(rows).catch(passOverOutage));
  }

  async note(network: string): Promise<void> {
    this.#noted.set(network, true);
    const upsert = sql`
      insert into admin_networks values (${this.#rowOf(network)}, now())
      on conflict (key) do update set used_at = now()`;
    await this.parts.db.run(upsert).catch(passOverOutage);
  }

  #rowOf(network: string): string {
    const { keyring, adminTokenHash } = this.parts;
    return keyring.derive(`admin network ${adminTokenHash?.toString('hex') ?? ''} ${network}`);
  }
}
