import { expect, test } from 'vitest';
import { fitCount } from '../../../src/cli/processes/connections.ts';
import { readCpuQuota } from '../../../src/cli/processes/machine.ts';
import { countFor, rolesOf } from '../../../src/cli/processes/plan.ts';
import { folderWith } from '../../support/command.ts';

test.for([
  [0.5, 16, 1],
  [2, 16, 1],
  [2.5, 16, 1],
  [3, 16, 2],
  [8, 16, 7],
  [64, 256, 8],
  [8, 2.1, 2],
  [8, 0.5, 1],
])('%d cores and %d GB run %d by default', ([cores, gigabytes, count]) => {
  expect(countFor({ cores, memoryBytes: gigabytes * 1e9 }, { demo: false })).toBe(count);
});

test('the demo runs two by default, however large the machine', () => {
  expect(countFor({ cores: 64, memoryBytes: 256e9 }, { demo: true })).toBe(2);
});

test('the API gets the larger half, and one process in the demo', () => {
  expect(rolesOf(3, { demo: false })).toEqual(['api', 'api', 'worker']);
  expect(rolesOf(3, { demo: true })).toEqual(['api', 'worker', 'worker']);
});

test.for([
  ['no control groups', {}, Infinity],
  ['no quota', { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': 'max 100000\n' }, Infinity],
  [
    'a container',
    { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': '250000 100000\n' },
    2.5,
  ],
  [
    'a service in a tighter slice',
    {
      'proc/self/cgroup': '0::/exams.slice/gradeline.service\n',
      'sys/fs/cgroup/exams.slice/cpu.max': '300000 100000\n',
      'sys/fs/cgroup/exams.slice/gradeline.service/cpu.max': '600000 100000\n',
    },
    3,
  ],
  [
    'a container of the first version',
    {
      'proc/self/cgroup': '5:cpuset:/docker/1f\n4:cpu,cpuacct:/docker/1f\n',
      'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '200000\n',
      'sys/fs/cgroup/cpu/cpu.cfs_period_us': '50000\n',
    },
    4,
  ],
] as const)('the quota of %s is read', async ([, files, cores]) => {
  expect(await readCpuQuota(await folderWith(files))).toBe(cores);
});

const USUAL = { limit: 97, free: 97, isPooled: false };
const fit = (count: number, isChosen: boolean, room = {}, hasRedis = false) =>
  fitCount({ count, isChosen, demo: false }, { ...USUAL, ...room }, { hasRedis });

test('a default takes at most half of the free connections', () => {
  expect(fit(8, false)).toEqual({ count: 3, warning: expect.stringContaining('max_connections') });
  expect(fit(8, false, {}, true).count).toBe(4);
  expect(fit(8, false, { limit: 597, free: 590 })).toEqual({ count: 8 });
});

test('a chosen number is kept with a warning while it could fit, and else refused', () => {
  expect(fit(2, true)).toEqual({ count: 2 });
  expect(fit(2, true, { free: 30 })).toEqual({
    count: 2,
    warning: '--processes 2 needs up to 33 connections to Postgres, which has 30 free.',
  });
  expect(() => fit(8, true)).toThrow('needs up to 126 connections to Postgres, which allows 97');
});
