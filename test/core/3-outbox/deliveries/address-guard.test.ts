import { expect, test } from 'vitest';
import { parseRanges } from '#platform/network/address-ranges.ts';
import { mayDial } from '#outbox/deliveries/address-guard.ts';

// The guard is a pure function: nothing here opens a connection.

test.for([
  ...['127.0.0.1', '0.0.0.0', '10.1.2.3', '172.16.0.1', '192.168.1.1', '169.254.169.254'],
  ...['100.64.0.1', '192.0.2.1', '198.18.0.1', '224.0.0.1', '255.255.255.255', '240.0.0.1'],
  ...['::', '::1', 'fe80::1', 'fd00::1', 'fec0::1', 'ff02::1', '::ffff:127.0.0.1', '::7f00:1'],
  ...['64:ff9b::a00:1', '2002:7f00:1::', '2001:db8::1', 'localhost', '2130706433', ''],
])('%j is not dialled', (address) => {
  expect(mayDial(address, [])).toBe(false);
});

test.for(['93.184.216.34', '172.32.0.1', '2606:2800:220:1::1', '::ffff:93.184.216.34'])(
  '%s is public',
  (address) => {
    expect(mayDial(address, [])).toBe(true);
  },
);

test('an allowed range opens itself alone', () => {
  const allowed = parseRanges('10.1.0.0/16, fd00::/8,192.168.0.0/255.255.255.0');
  const tried = [
    '10.1.9.9',
    '::ffff:10.1.9.9',
    'fd00::5',
    '192.168.0.9',
    '10.2.0.1',
    '192.168.1.9',
  ];
  expect(tried.map((address) => mayDial(address, allowed))).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
});

test.for(['10.0.0.0/33', '10.0.0/8', 'example.org', '10.0.0.0/8/8', '10.0.0.0/255.0.255.0'])(
  '%s is no range',
  (text) => {
    expect(parseRanges(text)).toBeUndefined();
  },
);
