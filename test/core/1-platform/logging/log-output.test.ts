import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LogOutput } from '../../../../src/core/1-platform/logging/log-output.ts';
import { folderWith } from '../../../support/command.ts';
import { until } from '../../../support/until.ts';

test('a stalled reader gets the first 8 MiB of lines in order, and the rest are counted', async () => {
  const path = join(await folderWith(), 'pipe');
  execFileSync('mkfifo', [path]);
  const pipe = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  onTestFinished(() => closeSync(pipe));
  const reports = [];
  const output = new LogOutput(pipe, (dropped) => reports.push(dropped));
  const lines = Array.from({ length: 10_000 }, (_, index) => `${index}\n`.padStart(1024));
  for (const line of lines) output.write(line);

  const received = Buffer.alloc(8192 * 1024);
  let length = 0;
  await until('all has been read', () => {
    try {
      length += readSync(pipe, received, length, received.length - length, null);
    } catch (error) {
      expect(error.code).toBe('EAGAIN');
    }
    return length === received.length && reports.length > 0;
  });
  expect(received.toString() === lines.slice(0, 8192).join('')).toBe(true);
  expect(reports).toEqual([10_000 - 8192]);
});
