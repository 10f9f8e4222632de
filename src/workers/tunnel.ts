import http from 'node:http';
import https from 'node:https';
import { isIP, isIPv6, type Socket } from 'node:net';
import { messageOf } from '#platform/errors.ts';
import type { Proxy } from './proxy-settings.ts';

const CONNECT_MS = 10_000;

/**
 * Has the proxy connect to the first of these addresses that it can. It is never told a name,
 * which it could resolve to another address than the one that was checked.
 */
export async function openTunnel(proxy: Proxy, addresses: string[], port: number): Promise<Socket> {
  let failure: unknown;
  for (const address of addresses) {
    const authority = isIPv6(address) ? `[${address}]:${port}` : `${address}:${port}`;
    try {
      return await connect(proxy, authority, Math.ceil(CONNECT_MS / addresses.length));
    } catch (error) {
      failure ??= error;
    }
  }
  throw new Error(`The proxy made no connection: ${messageOf(failure)}`);
}

function connect(proxy: Proxy, authority: string, timeoutMs: number): Promise<Socket> {
  const { host, port, authorization } = proxy;
  return new Promise((resolve, reject) => {
    const request = (proxy.isSecure ? https : http).request({
      host,
      port,
      // Node would take the name of the proxy's certificate from the Host header.
      servername: isIP(host) === 0 ? host : '',
      agent: false,
      method: 'CONNECT',
      path: authority,
      headers: {
        host: authority,
        connection: 'keep-alive',
        ...(authorization && { 'proxy-authorization': authorization }),
      },
    });
    const timer = setTimeout(
      () => request.destroy(new Error(`it did not answer CONNECT ${authority} in time.`)),
      timeoutMs,
    ).unref();
    request.on('error', (error) => {
      clearTimeout(timer);
      reject(error);
    });
    request.on('connect', ({ statusCode = 0 }, socket) => {
      clearTimeout(timer);
      if (statusCode >= 200 && statusCode < 300) return resolve(socket);
      socket.destroy();
      reject(new Error(`it answered ${statusCode} to CONNECT ${authority}.`));
    });
    request.end();
  });
}
