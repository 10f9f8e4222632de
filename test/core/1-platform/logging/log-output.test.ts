import { execFileSync } from 'node:child_process';
import { constants, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LogOutput } from '#platform/logging/log-output.ts';
import { folderWith } from '../../../support/command.ts';
import { until } from '../../../support/until.ts';

test('a stalled reader gets the first 8 MiB of lines in order, and the rest are counted', async () => {
  const path = join(await folderWith(), 'pipe');
  execFileSync('mkfifo', [path]);
  const pipe = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  const reports = [];
  const output = new LogOutput(pipe, (dropped) => reports.push(dropped));
  const lines = Array.from({ length: 10_000 }, (_, index) => `${index}\n`.padStart(1024));
  for (const line of lines) output.write(line);

  const reader = new Socket({ fd: pipe, writable: false });
  onTestFinished(() => void reader.destroy());
  let received = '';
  reader.on('data', (chunk) => (received += chunk));
  await until('all has been read', () => received.length >= 8192 * 1024 && reports.length > 0);
  expect(received === lines.slice(0, 8192).join('')).toBe(true);
  expect(reports).toEqual([10_000 - 8192]);
});
