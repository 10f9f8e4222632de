import type { RedisOptions } from 'ioredis';
import { percentDecode } from '../signing/percent-encoding.ts';

const FORM =
  /^redis(?<tls>s?)\+sentinel:\/\/(?:(?<login>[^/?#]*)@)?(?<hosts>[^/?#@]+)\/(?<name>[^/?#]+)(?:\/(?<db>\d{1,5})?)?(?:\?(?<query>[^#]*))?$/;
const ADDRESS = /^(?:\[(?<ipv6>[\da-f:.]+)\]|(?<host>[\w.-]+))(?::(?<port>\d{1,5}))?$/i;
const PARAMETERS = ['sentinel_username', 'sentinel_password'];
const SENTINEL_PORT = 26_379;

export const SENTINEL_URL_EXAMPLE =
  'redis+sentinel://:password@host1:26379,host2:26379/master-name';

/** Undefined unless the whole of the URL is understood. docs/redis.md gives its form. */
export function parseSentinelUrl(url: string): RedisOptions | undefined {
  const parts = FORM.exec(url)?.groups;
  if (!parts || percentDecode(url) === undefined) return undefined;
  const { tls, login = '', hosts = '', name = '', db = '0', query = '' } = parts;

  const sentinels = hosts.split(',').map(parseAddress);
  // A plus sign in a password is no space.
  const parameters = new URLSearchParams(query.replaceAll('+', '%2B'));
  if (!sentinels.every((sentinel) => sentinel !== undefined)) return undefined;
  if ([...parameters.keys()].some((key) => !PARAMETERS.includes(key))) return undefined;

  const [username, ...password] = login.split(':').map(decodeURIComponent);
  return {
    sentinels,
    name: decodeURIComponent(name),
    db: Number(db),
    username: username || undefined,
    password: password.join(':') || undefined,
    sentinelUsername: parameters.get('sentinel_username') ?? undefined,
    sentinelPassword: parameters.get('sentinel_password') ?? undefined,
    ...(tls && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true }),
  };
}

function parseAddress(text: string): { host: string; port: number } | undefined {
  const { ipv6, host = ipv6, port = SENTINEL_PORT } = ADDRESS.exec(text)?.groups ?? {};
  return host && +port > 0 && +port <= 65_535 ? { host, port: +port } : undefined;
}
