import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export type Address = ipaddr.IPv4 | ipaddr.IPv6;
export type AddressRange = [Address, number];

/** Reads an IP address. IPv4 inside IPv6 (`::ffff:10.0.0.1`) counts as the IPv4 address. */
export function parseAddress(text: string): Address | undefined {
  return isIP(text) !== 0 && ipaddr.isValid(text) ? ipaddr.process(text) : undefined;
}

/** Reads a comma-separated list of `10.0.0.1`, `10.0.0.0/8` or `10.0.0.0/255.0.0.0`. */
export function parseRanges(list: string): AddressRange[] | undefined {
  const ranges = list
    .split(/[\s,]+/)
    .filter((entry) => entry !== '')
    .map(parseRange);
  return ranges.every((range) => range !== undefined) ? ranges : undefined;
}

export function isInRanges(address: Address, ranges: readonly AddressRange[]): boolean {
  return ranges.some(([base, bits]) => base.kind() === address.kind() && address.match(base, bits));
}

function parseRange(entry: string): AddressRange | undefined {
  const [base = '', mask, ...rest] = entry.split('/');
  const address = parseAddress(base);
  if (!address || rest.length > 0) return undefined;

  const width = address.kind() === 'ipv4' ? 32 : 128;
  if (mask === undefined) return [address, width];
  const bits = /^\d{1,3}$/.test(mask)
    ? Number(mask)
    : parseAddress(mask)?.prefixLengthFromSubnetMask();
  return typeof bits === 'number' && bits <= width ? [address, bits] : undefined;
}
