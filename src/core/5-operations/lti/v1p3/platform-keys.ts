import { createRemoteJWKSet, customFetch, type JWTVerifyGetKey } from 'jose';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { Refusal } from '#platform/errors.ts';
import { type Send, TRY_SECONDS } from '#outbox/deliveries/delivery.ts';
import { jsonIn } from './answers.ts';

const KeySet = z.object({ keys: z.array(z.looseObject({})) });

/** The public keys of platforms, fetched through the address guard and kept for a while. */
export class PlatformKeys {
  readonly #sets = new LRUCache<string, JWTVerifyGetKey>({ max: 1000 });

  constructor(private readonly send: Send) {}

  at(url: string): JWTVerifyGetKey {
    const keys =
      this.#sets.get(url) ??
      createRemoteJWKSet(new URL(url), {
        cooldownDuration: 5000,
        [customFetch]: () => this.#fetch(url),
      });
    this.#sets.set(url, keys);
    return keys;
  }

  async #fetch(url: string): Promise<Response> {
    const exchange = await this.send(
      { url, headers: { accept: 'application/json' } },
      performance.now() + TRY_SECONDS * 1000,
    );
    const content = jsonIn(exchange, KeySet);
    if (content) return Response.json(content);
    const reason =
      exchange.error ?? `Its key set URL answered ${String(exchange.status)}, with no key set.`;
    throw new Refusal(
      'unavailable',
      'no_platform_keys',
      `The platform's keys could not be fetched. ${reason}`,
    );
  }
}
