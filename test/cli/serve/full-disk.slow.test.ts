import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { EmbeddedPostgres } from '#platform/embedded-postgres/embedded-postgres.ts';
import { createLogger } from '#platform/logging/logger.ts';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from '../../support/client.ts';
import { folderWith, runCommand, startedCommand } from '../../support/command.ts';
import { query } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { ok, request } from '../../support/http.ts';
import { loopbackUrl } from '../../support/loopback.ts';
import { FIVE_TYPES, solveAll } from '../../support/quizzes.ts';
import { receiverForTest } from '../../support/receiver.ts';
import { until } from '../../support/until.ts';

const FULL = /disk of the database is full/;

async function smallDisk(megabytes = 160) {
  const folder = await folderWith();
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder]);
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
  const ballast = join(folder, 'ballast');
  return {
    folder,
    fill: () =>
      expect(() =>
        writeFileSync(ballast, Buffer.alloc((megabytes + 1) << 20), { flag: 'a' }),
      ).toThrow(/ENOSPC/),
    free: () => rmSync(ballast),
  };
}

/** Gradeline's log is on the same disk as the database. */
async function serveOn(folder: string, databaseUrl: string | undefined) {
  const settings = {
    ...testSettings(databaseUrl),
    PORT: String(await freePort()),
    GRADELINE_DATA_DIR: join(folder, 'data'),
    GRADELINE_LOG_LEVEL: 'info',
  };
  const logFile = join(folder, 'gradeline.log');
  const server = await startedCommand(['serve'], settings, [
    'sh',
    '-c',
    'exec "$@" 2>>"$0"',
    logFile,
  ]);
  const client = new Client(`http://127.0.0.1:${settings.PORT}`, await receiverForTest());
  const readiness = (status: number) =>
    until(`/readyz answers ${status}`, async () => {
      const answer = await request('GET', `${client.url}/readyz`);
      return answer.status === status && answer;
    });
  return { server, client, readiness, logFile };
}

describe.skipIf(process.platform !== 'linux' || process.getuid() !== 0)(
  'on a full disk',
  { timeout: 240_000 },
  () => {
    test.for(['embedded', 'outside'])(
      'an %s Postgres gives 503s that name the cause, loses nothing, and recovers',
      async (kind) => {
        const disk = await smallDisk();
        const open = async () => {
          const postgres = await EmbeddedPostgres.open(
            join(disk.folder, 'data'),
            createLogger('silent'),
          );
          onTestFinished(() => postgres.close());
          return postgres;
        };
        const outside = kind === 'outside' ? await loopbackUrl(await open()) : undefined;
        const { server, client, readiness, logFile } = await serveOn(disk.folder, outside);
        const url = outside ?? (await open()).url;
        const exam = await client.exam(FIVE_TYPES);
        const student = await exam.begin();
        ok(await student.save(solveAll(student.questions)));
        const acknowledged = [student.id];

        // No table can grow. Readiness notices before any request has failed.
        disk.fill();
        expect((await readiness(503)).text).toMatch(FULL);
        const refusal = await until('a launch is refused', async () => {
          const answer = await exam.post(
            exam.sign({ first_name: randomBytes(40).toString('hex') }),
          );
          if (answer.status < 300) acknowledged.push(answer.body.attempt_id);
          return answer.status >= 400 && answer;
        });
        expect([refusal.status, refusal.text]).toEqual([503, expect.stringMatching(FULL)]);
        disk.free();
        await readiness(200);

        // The write-ahead log cannot grow, and Postgres stops.
        disk.fill();
        await until('Postgres has stopped', () =>
          query(url, `select pg_logical_emit_message(true, 'fill', repeat('x', 4000000))`).then(
            () => false,
            () => true,
          ),
        );
        disk.fill();
        await readiness(503);
        const submission = await student.call('POST', '/submit');
        expect(submission.status).toBe(503);
        if (kind === 'embedded') expect(submission.text).toMatch(FULL);
        disk.free();
        await readiness(200);

        await student.finish();
        expect((await student.result()).score).toBe('100.00');
        const stored = await query(url, 'select id::int from attempts');
        expect(stored.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged));
        expect((await server.stop()).code).toBe(0);
        const lines = readFileSync(logFile, 'utf8').trimEnd().split('\n');
        expect(lines.map((line) => JSON.parse(line).msg)).toContainEqual(
          expect.stringMatching(FULL),
        );
      },
    );

    test('a start names the cause, and works once there is room', async () => {
      const disk = await smallDisk();
      const migrate = () =>
        runCommand(['migrate'], { GRADELINE_DATA_DIR: join(disk.folder, 'data') });
      for (const cause of [/no space left on device/, /disk of .* is full/]) {
        disk.fill();
        expect(await migrate()).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
        disk.free();
        expect((await migrate()).code).toBe(0);
      }
    });
  },
);
