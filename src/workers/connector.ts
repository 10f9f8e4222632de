import type { LookupAddress, LookupOptions } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction, type Socket } from 'node:net';
import { buildConnector } from 'undici';
import { codeOf, messageOf } from '#platform/errors.ts';
import type { AddressRange } from '#platform/network/address-ranges.ts';
import { mayDial } from '#outbox/deliveries/address-guard.ts';
import type { Vet } from '#outbox/deliveries/delivery.ts';
import { type ProxyFor, targetOf } from './proxy-settings.ts';
import { openTunnel } from './tunnel.ts';

/** No connection was made, so the fault is not that of one URL. */
export class Unreachable extends Error {}

type Addresses = [LookupAddress, ...LookupAddress[]];

/** The check sits between the name's lookup and the connection, so DNS cannot change under it. */
export function guardedConnector(
  allowed: readonly AddressRange[],
  proxyFor: ProxyFor,
): buildConnector.connector {
  const guardedLookup: LookupFunction = (hostname, options, done) => {
    dialable(hostname, allowed, options).then(
      (found) => (options.all ? done(null, found) : done(null, found[0].address, found[0].family)),
      (error: unknown) => done(new Error(messageOf(error)), []),
    );
  };
  const connector = buildConnector({ lookup: guardedLookup });
  const dial = (options: buildConnector.Options): Promise<Socket> =>
    new Promise((resolve, reject) => {
      connector(options, (error, socket) => (error ? reject(error) : resolve(socket)));
    });

  async function connect(options: buildConnector.Options): Promise<Socket> {
    const target = targetOf(options);
    const proxy = proxyFor(target);
    if (!proxy) {
      // An address written into the URL never reaches the guarded lookup.
      if (isIP(target.host) !== 0) await dialable(target.host, allowed);
      return dial(options);
    }
    const found = await dialable(target.host, allowed).catch(explainLookup);
    const addresses = found.map(({ address }) => address);
    const tunnel = await openTunnel(proxy, addresses, target.port);
    // TLS runs inside the tunnel, and checks the certificate against the URL's own name.
    return target.isSecure ? dial({ ...options, httpSocket: tunnel }) : tunnel;
  }

  return (options, done) => {
    connect(options).then(
      (socket) => done(null, socket),
      (error: unknown) => done(new Unreachable(messageOf(error)), null),
    );
  };
}

export function vetter(allowed: readonly AddressRange[]): Vet {
  return (url) =>
    dialable(new URL(url).hostname.replace(/^\[|\]$/g, ''), allowed).then(
      () => undefined,
      messageOf,
    );
}

async function dialable(
  host: string,
  allowed: readonly AddressRange[],
  options?: LookupOptions,
): Promise<Addresses> {
  const found = await lookup(host, { ...options, all: true });
  const [first, ...others] = found.filter(({ address }) => mayDial(address, allowed));
  if (first) return [first, ...others];
  throw new Error(
    `The address ${found[0]?.address ?? host} is not public, and not in GRADELINE_CALLBACK_ALLOW_CIDRS.`,
  );
}

function explainLookup(error: unknown): never {
  if (codeOf(error) === undefined) throw error;
  throw new Error(
    `${messageOf(error)}. Gradeline must resolve a name itself, also with a proxy, to check its address.`,
  );
}
