import { lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import { Agent, buildConnector, type Dispatcher, request } from 'undici';
import type { AddressRange } from '../core/address-ranges.ts';
import { mayDial } from '../core/deliveries/address-guard.ts';
import { type Send, TRY_SECONDS } from '../core/deliveries/delivery.ts';
import { messageOf } from '../core/errors.ts';

export interface SenderOptions {
  allowedRanges: readonly AddressRange[];
  /** The demo's own site, which is reached whatever its address. */
  trustedOrigin?: string;
}

const MOST_BYTES_READ = 64 * 1024;

/** Posts deliveries. It follows no redirect, and checks each address as it is dialled. */
export function createSender(options: SenderOptions): { send: Send; close: () => Promise<void> } {
  const guarded = new Agent({ connect: guardedConnector(options.allowedRanges) });
  const trusted = new Agent();

  const send: Send = async ({ url, headers, body }, deadline) => {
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
        body: await readStart(response.body),
      };
    } catch (error) {
      const reason = signal.aborted ? `No answer came within ${TRY_SECONDS} s.` : messageOf(error);
      return { status: null, error: reason };
    }
  };

  return {
    send,
    async close() {
      await Promise.all([guarded.destroy(), trusted.destroy()]);
    },
  };
}

/** The check sits between the name's lookup and the connection, so DNS cannot change under it. */
function guardedConnector(allowed: readonly AddressRange[]): buildConnector.connector {
  const refusal = (ip: string): Error =>
    new Error(`The address ${ip} is not public, and not in GRADELINE_CALLBACK_ALLOW_CIDRS.`);

  const guardedLookup: LookupFunction = (hostname, options, done) => {
    lookup(hostname, { ...options, all: true }, (error, found) => {
      if (error) return done(error, []);
      const dialable = found.filter(({ address }) => mayDial(address, allowed));
      const [first] = dialable;
      if (!first) return done(refusal(found[0]?.address ?? hostname), []);
      return options.all ? done(null, dialable) : done(null, first.address, first.family);
    });
  };

  const connect = buildConnector({ lookup: guardedLookup });
  return (options, done) => {
    // An address written into the URL is never looked up.
    const host = options.hostname.replace(/^\[|\]$/g, '');
    if (isIP(host) !== 0 && !mayDial(host, allowed)) return done(refusal(host), null);
    connect(options, done);
  };
}

/** The status has decided already, so a body that breaks off or never ends changes nothing. */
async function readStart(body: Dispatcher.ResponseData['body']): Promise<string> {
  let start = Buffer.alloc(0);
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      start = Buffer.concat([start, chunk]);
      if (start.length >= MOST_BYTES_READ) break;
    }
  } catch {
    // What has arrived is logged.
  }
  return start.toString('utf8', 0, MOST_BYTES_READ);
}
