import { Agent, type Dispatcher, errors, request } from 'undici';
import { messageOf } from '#platform/errors.ts';
import type { AddressRange } from '#platform/network/address-ranges.ts';
import { type Fault, type Send, TRY_SECONDS } from '#outbox/deliveries/delivery.ts';
import { guardedConnector, Unreachable } from './connector.ts';
import type { ProxyFor } from './proxy-settings.ts';

export interface SenderOptions {
  allowedRanges: readonly AddressRange[];
  proxyFor: ProxyFor;
  /** The demo's own site, which is reached directly, whatever its address. */
  trustedOrigin?: string;
}

const MOST_BYTES_READ = 64 * 1024;

/** Posts deliveries. It follows no redirect, and checks each address as it is dialled. */
export function createSender(options: SenderOptions): { send: Send; close: () => Promise<void> } {
  const guarded = new Agent({ connect: guardedConnector(options.allowedRanges, options.proxyFor) });
  const trusted = new Agent();

  const send: Send = async ({ url, headers, body, mostBytes = MOST_BYTES_READ }, deadline) => {
    // A process that was frozen may wake after its time, and must then send nothing.
    const msLeft = Math.floor(deadline - performance.now());
    const signal = msLeft > 0 ? AbortSignal.timeout(msLeft) : AbortSignal.abort();
    try {
      const response = await request(url, {
        dispatcher: new URL(url).origin === options.trustedOrigin ? trusted : guarded,
        method: body === undefined ? 'GET' : 'POST',
        headers: { 'user-agent': 'Gradeline', ...headers },
        body,
        signal,
      });
      return {
        status: response.statusCode,
        retryAfter: [response.headers['retry-after']].flat()[0],
        link: [response.headers.link ?? []].flat().join(),
        body: await readStart(response.body, mostBytes),
      };
    } catch (error) {
      const reason = signal.aborted ? `No answer came within ${TRY_SECONDS} s.` : messageOf(error);
      return { status: null, error: reason, fault: msLeft > 0 ? faultIn(error) : 'unsent' };
    }
  };

  return {
    send,
    async close() {
      await Promise.all([guarded.destroy(), trusted.destroy()]);
    },
  };
}

function faultIn(error: unknown): Fault {
  if (error instanceof Unreachable) return 'unreachable';
  return error instanceof errors.InvalidArgumentError ? 'unsent' : 'outage';
}

/** The status has decided already, so a body that breaks off or never ends changes nothing. */
async function readStart(body: Dispatcher.ResponseData['body'], most: number): Promise<string> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((length += chunk.length) >= most) break;
    }
  } catch {
    // What has arrived is logged.
  }
  return Buffer.concat(chunks).toString('utf8', 0, most);
}
