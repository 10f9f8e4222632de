import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseRanges } from '#platform/network/address-ranges.ts';
import { freePort } from '#platform/network/free-port.ts';
import { readProxySettings, targetOf } from '../../src/workers/proxy-settings.ts';
import { createSender } from '../../src/workers/sender.ts';
import { Client } from '../support/client.ts';
import { folderWith, runCommand, startedCommand } from '../support/command.ts';
import { createDatabase } from '../support/database.ts';
import { testSettings } from '../support/gradeline.ts';
import { OPENSSL, TINYPROXY } from '../support/programs.ts';
import { ONE_QUESTION } from '../support/quizzes.ts';
import { receiverForTest } from '../support/receiver.ts';
import { until } from '../support/until.ts';

async function startProxy() {
  const port = await freePort();
  const folder = await folderWith({
    conf: `Port ${port}\nListen 127.0.0.1\nBasicAuth clerk se.cret\nLogLevel Info\n`,
  });
  const child = spawn(TINYPROXY, ['-d', '-c', join(folder, 'conf')]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stdout.on('data', (chunk) => (log += chunk));
  await until('the proxy listens', () => log.includes('Accepting connections'));
  return {
    url: `http://clerk:se%2Ecret@127.0.0.1:${port}`,
    asked: () => [...log.matchAll(/Request \(.*?\): (\S+ \S+)/g)].map(([, line]) => line),
  };
}

function post(url: string, settings, allowed = '127.0.0.0/8') {
  const { send, close } = createSender({
    allowedRanges: parseRanges(allowed),
    proxyFor: readProxySettings(settings),
  });
  onTestFinished(close);
  return send({ url, headers: {}, body: 'a=1' }, performance.now() + 15_000);
}

describe.skipIf(!TINYPROXY)('through tinyproxy', () => {
  test('the proxy is told the checked address, and the receiver its name', async () => {
    const [proxy, receiver] = [await startProxy(), await receiverForTest()];
    const { port } = new URL(receiver.origin);
    const answer = await post(`http://localhost:${port}/result?a=b`, { HTTP_PROXY: proxy.url });
    expect(answer).toMatchObject({ status: 200, body: 'Thanks' });
    expect(receiver.posts).toMatchObject([
      { url: '/result?a=b', headers: { host: `localhost:${port}` } },
    ]);
    expect(receiver.posts[0].headers).not.toHaveProperty('proxy-authorization');
    await until('the proxy has logged it', () => proxy.asked().length > 0);
    expect(proxy.asked()).toEqual([`CONNECT 127.0.0.1:${port}`]);
  });

  test('the guard refuses our own listener before the proxy hears of it', async () => {
    const [proxy, receiver] = [await startProxy(), await receiverForTest()];
    for (const url of [receiver.origin, receiver.origin.replace('127.0.0.1', 'localhost')])
      expect((await post(url, { HTTP_PROXY: proxy.url }, '')).error).toMatch(/is not public/);
    expect([proxy.asked(), receiver.posts]).toEqual([[], []]);
  });

  test('a wrong password fails without being repeated, unless NO_PROXY goes round', async () => {
    const [proxy, receiver] = [await startProxy(), await receiverForTest()];
    const HTTP_PROXY = proxy.url.replace('se%2Ecret', 'wrong');
    expect(await post(receiver.origin, { HTTP_PROXY })).toEqual({
      status: null,
      fault: 'unreachable',
      error: expect.stringMatching(
        /^The proxy made no connection: it answered 40[17] to CONNECT [\d.:]+$/,
      ),
    });
    expect(receiver.posts).toEqual([]);
    expect((await post(receiver.origin, { HTTP_PROXY, NO_PROXY: '127.0.0.1' })).status).toBe(200);
  });

  test.skipIf(!OPENSSL)("a result goes by TLS, checked against the URL's name", async () => {
    const [proxy, folder] = [await startProxy(), await folderWith()];
    const [key, cert] = [join(folder, 'key'), join(folder, 'cert')];
    const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost'.split(' ');
    execFileSync(OPENSSL, [...request, '-keyout', key, '-out', cert], { stdio: 'ignore' });
    const names = [];
    const site = createServer(
      { key: readFileSync(key), cert: readFileSync(cert) },
      ({ socket, headers }, response) => {
        names.push([socket.servername, headers.host]);
        response.end();
      },
    );
    await once(site.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => site.close().closeAllConnections());
    const { port } = site.address();

    const { output } = await startedCommand(['serve'], {
      ...testSettings(await createDatabase()),
      PORT: '0',
      https_proxy: proxy.url,
      NODE_EXTRA_CA_CERTS: cert,
    });
    const client = new Client(/http:\S+/.exec(output.stdout)[0], await receiverForTest());
    const origins = [`https://localhost:${port}`, `https://127.0.0.1:${port}`];
    const institute = await client.institute({ callback_origins: origins });
    const exam = await client.exam(ONE_QUESTION, {}, institute);
    for (const surl of origins) await exam.take(undefined, { surl });

    const firstIn = (state: string) =>
      until(
        `one is ${state}`,
        async () => (await client.get(`/deliveries?state=${state}`)).results[0],
      );
    expect((await firstIn('delivered')).url).toBe(`${origins[0]}/`);
    expect((await firstIn('dead')).tries[0].error).toMatch(/does not match certificate/);
    expect(names).toEqual([['localhost', `localhost:${port}`]]);
    expect(new Set(proxy.asked())).toEqual(new Set([`CONNECT 127.0.0.1:${port}`]));
  });
});

test('a proxy that cannot be used stops the start', async () => {
  const settings = { ...testSettings(await createDatabase()), PORT: '0' };
  const HTTPS_PROXY = 'socks5://clerk:secret@127.0.0.1:1';
  const { code, stderr } = await runCommand(['api'], { ...settings, HTTPS_PROXY });
  expect([code, stderr.includes('secret')]).toEqual([1, false]);
  expect(stderr).toMatch(/HTTPS_PROXY must be an http or https URL/);
});

// These only read settings: nothing opens a connection.

test.for([
  ['HTTP_PROXY', 'socks5h://proxy:1080'],
  ['HTTP_PROXY', 'http://clerk:sec/ret@proxy'],
  ['HTTP_PROXY', 'http://clerk:100%@proxy'],
  ['HTTPS_PROXY', 'http://proxy/config.pac'],
  ['HTTPS_PROXY', 'http://'],
  ['NO_PROXY', '10.*'],
  ['NO_PROXY', 'https://school.example'],
])('%s=%s is refused by name', ([name, value]) => {
  expect(() => readProxySettings({ HTTP_PROXY: 'proxy:3128', [name]: value })).toThrow(
    new RegExp(`^${name} must`),
  );
});

test.for([
  ['*', 'https://school.example', true],
  ['other.example, school.example', 'https://lms.school.example', true],
  ['.School.example', 'https://school.example', true],
  ['*.school.example', 'https://lms.school.example.', true],
  ['school.example', 'https://highschool.example', false],
  ['school.example:443', 'https://school.example', true],
  ['school.example:8443', 'https://school.example', false],
  ['10.0.0.0/8', 'https://10.1.2.3', true],
  ['10.0.0.0/8', 'https://school.example', false],
  ['::1', 'https://[::1]', true],
  ['[::1]:8443', 'https://[::1]:8443', true],
  ['', 'http://school.example', true],
])('with HTTPS_PROXY and NO_PROXY=%s, %s is direct: %s', ([NO_PROXY, url, isDirect]) => {
  const proxyFor = readProxySettings({ HTTPS_PROXY: 'proxy:3128', NO_PROXY });
  expect(proxyFor(targetOf(new URL(url)))?.port).toBe(isDirect ? undefined : 3128);
});
