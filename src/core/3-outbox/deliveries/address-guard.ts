import ipaddr from 'ipaddr.js';
import { type AddressRange, isInRanges, parseAddress } from '#platform/network/address-ranges.ts';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** Whether a delivery may connect to an IP address: a public one, or one that the operator allows. */
export function mayDial(ip: string, allowed: readonly AddressRange[]): boolean {
  const address = parseAddress(ip);
  if (!address) return false;
  if (isInRanges(address, allowed)) return true;
  return address.range() === 'unicast' && (address.kind() === 'ipv4' || address.match(GLOBAL_IPV6));
}
