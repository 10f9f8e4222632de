import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from '../../../support/client.ts';
import { folderWith, startedCommand } from '../../../support/command.ts';
import { createDatabase } from '../../../support/database.ts';
import { testSettings } from '../../../support/gradeline.ts';
import { OPENSSL, REDIS_SERVER } from '../../../support/programs.ts';
import { receiverForTest } from '../../../support/receiver.ts';
import { redisForTest } from '../../../support/redis.ts';
import { proxyTo } from '../../../support/tcp-proxy.ts';
import { until } from '../../../support/until.ts';

async function serve(settings: Record<string, string>) {
  const PORT = String(await freePort());
  const server = await startedCommand(['serve'], {
    ...testSettings(await createDatabase()),
    PORT,
    ...settings,
  });
  const exam = await new Client(`http://127.0.0.1:${PORT}`, await receiverForTest()).exam();
  const expectJobsToRun = async () =>
    expect((await (await exam.take()).result()).status).toBe('completed');
  await expectJobsToRun();
  return { server, expectJobsToRun };
}

async function selfSigned() {
  const folder = await folderWith();
  const [key, certificate] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const flags = '-x509 -newkey rsa:2048 -nodes -subj /CN=redis -addext subjectAltName=IP:127.0.0.1';
  execFileSync(OPENSSL, ['req', ...flags.split(' '), '-keyout', key, '-out', certificate], {
    stdio: 'ignore',
  });
  return { key, certificate };
}

describe.skipIf(!REDIS_SERVER)('jobs run again without a restart', () => {
  test('when an address moves to a new master, and the old one keeps its connections', async () => {
    const [first, second] = [await redisForTest(), await redisForTest()];
    const address = await proxyTo(first.url);
    const { expectJobsToRun } = await serve({ REDIS_URL: address.url });

    address.target = second.port;
    await first.call('replicaof', '127.0.0.1', second.port);
    await expectJobsToRun();

    address.target = first.port;
    await first.call('replicaof', 'no', 'one');
    second.signal('SIGSTOP');
    await expectJobsToRun();
  });

  test.skipIf(!OPENSSL)(
    'when Sentinel replaces the master, with passwords, a database and TLS',
    async () => {
      const { key, certificate } = await selfSigned();
      const tls = { ca: readFileSync(certificate) };
      const secured = [
        `tls-key-file ${key}`,
        `tls-cert-file ${certificate}`,
        `tls-ca-cert-file ${certificate}`,
        'tls-auth-clients no',
        'tls-replication yes',
      ];
      const login = { tls, password: 'd@ta' };
      const config = [...secured, 'masterauth d@ta'];
      const master = await redisForTest({ login, config });
      const replica = await redisForTest({
        login,
        config: [...config, `replicaof 127.0.0.1 ${master.port}`],
      });
      await until('the replica follows', async () =>
        /link_status:up/.test(String(await replica.call('info'))),
      );
      const sentinel = await redisForTest({
        isSentinel: true,
        login: { tls, password: 'wat+ch' },
        config: [
          ...secured,
          `sentinel monitor exams 127.0.0.1 ${master.port} 1`,
          'sentinel auth-pass exams d@ta',
          'sentinel down-after-milliseconds exams 2000',
        ],
      });

      const sentinels = `127.0.0.1:${await freePort()},127.0.0.1:${sentinel.port}`;
      const { server, expectJobsToRun } = await serve({
        REDIS_URL: `rediss+sentinel://:d%40ta@${sentinels}/exams/3?sentinel_password=wat+ch`,
        NODE_EXTRA_CA_CERTS: certificate,
      });
      await master.stop();
      await expectJobsToRun();
      expect(String(await replica.call('info', 'keyspace')).match(/^db\d+/gm)).toEqual(['db3']);
      expect((await server.stop()).code).toBe(0);
    },
  );
});
