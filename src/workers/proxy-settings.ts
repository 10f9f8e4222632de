import { domainToASCII } from 'node:url';
import { SetupError } from '#platform/errors.ts';
import { isInRanges, parseAddress, parseRanges } from '#platform/network/address-ranges.ts';

export interface Proxy {
  isSecure: boolean;
  host: string;
  port: number;
  /** The value of `Proxy-Authorization`. */
  authorization: string | undefined;
}

export interface Target {
  isSecure: boolean;
  /** A name, or an address without brackets. */
  host: string;
  port: number;
}

/** The proxy through which a target is reached, if any. */
export type ProxyFor = (target: Target) => Proxy | undefined;

interface ProxySettings {
  HTTPS_PROXY?: string;
  HTTP_PROXY?: string;
  NO_PROXY?: string;
}

/** No message repeats a value, which may hold a password. */
export function readProxySettings(settings: ProxySettings): ProxyFor {
  const forHttps = readProxy('HTTPS_PROXY', settings.HTTPS_PROXY);
  const forHttp = readProxy('HTTP_PROXY', settings.HTTP_PROXY);
  if (!forHttps && !forHttp) return () => undefined;

  const exemptions = (settings.NO_PROXY?.match(/[^\s,]+/g) ?? []).map(readExemption);
  return (target) => {
    if (exemptions.some((isExempt) => isExempt(target))) return undefined;
    return target.isSecure ? forHttps : forHttp;
  };
}

export function targetOf(url: { protocol: string; hostname: string; port: string }): Target {
  const isSecure = url.protocol === 'https:';
  const host = url.hostname.replace(/^\[|\]$/g, '');
  return { isSecure, host, port: Number(url.port || (isSecure ? 443 : 80)) };
}

function readProxy(name: string, text: string | undefined): Proxy | undefined {
  if (text === undefined) return undefined;
  const refusal = new SetupError(
    `${name} must be an http or https URL such as http://user:password@proxy:3128, with signs in its password percent-encoded. A SOCKS proxy cannot be used.`,
  );
  try {
    const url = new URL(text.includes('://') ? text : `http://${text}`);
    if (!/^https?:$/.test(url.protocol) || url.pathname + url.search + url.hash !== '/')
      throw refusal;
    const credentials = decodeURIComponent(`${url.username}:${url.password}`);
    const authorization =
      credentials === ':' ? undefined : `Basic ${Buffer.from(credentials).toString('base64')}`;
    return { ...targetOf(url), authorization };
  } catch {
    throw refusal;
  }
}

/** `*`, an address or range, or a name with its subdomains. A name or address may have a port. */
function readExemption(entry: string, index: number): (target: Target) => boolean {
  if (entry === '*') return () => true;
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))(?::(\d{1,5}))?$/.exec(entry) ?? [];
  const isHost = readHosts(bracketed ?? plain ?? entry);
  if (isHost) return (target) => isHost(target.host) && (!port || +port === target.port);
  throw new SetupError(
    `NO_PROXY must list names, addresses or ranges, such as .school.example,10.0.0.0/8. Its entry ${index + 1} is none.`,
  );
}

function readHosts(text: string): ((host: string) => boolean) | undefined {
  const ranges = parseRanges(text);
  if (ranges) {
    return (host) => {
      const address = parseAddress(host);
      return address !== undefined && isInRanges(address, ranges);
    };
  }
  const name = text.replace(/^\*?\.|\.$/g, '');
  const domain = /^[\p{L}\p{N}_.-]+$/u.test(name) && domainToASCII(name);
  return domain ? (host) => `.${host.replace(/\.$/, '')}`.endsWith(`.${domain}`) : undefined;
}
