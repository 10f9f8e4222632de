import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, inject, test } from 'vitest';
import { parse } from 'yaml';
import { ROUTES } from '../src/api/routes.ts';
import { SETTING_NAMES } from '../src/cli/settings.ts';
import { PHP } from './support/programs.ts';
import {
  LAUNCH,
  LAUNCH_HMACS,
  RENAMED_RESULT,
  RESULT,
  RESULT_HMAC,
  SECRET,
} from './support/vectors.ts';

const read = (path: string) => readFileSync(path, 'utf8');

describe("the integration page's code signs a launch, and tells a result from a forged one", () => {
  const sample = (language: string) =>
    new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(read('docs/integration.md'))[1];

  function check(program: string, args: string[]) {
    const genuine = { ...RESULT, result_hmac: RESULT_HMAC };
    const input = JSON.stringify([
      SECRET,
      LAUNCH,
      genuine,
      [{ ...genuine, score: '100.00' }, RENAMED_RESULT],
    ]);
    const output = execFileSync(program, [...args, input], { encoding: 'utf8' });
    expect(JSON.parse(output)).toEqual([LAUNCH_HMACS.rfc3986, true, false, false]);
  }

  test('in Python', () => {
    const main = `import json, sys
s, launch, good, bad = json.loads(sys.argv[1])
print(json.dumps([sign(launch, s), is_genuine(good, s), is_genuine(bad[0], s), is_genuine(bad[1], s)]))`;
    check(inject('python'), ['-c', sample('python') + main]);
  });

  test.skipIf(!PHP)('in PHP', () => {
    const main = `[$s, $launch, $good, $bad] = json_decode($argv[1], true);
      echo json_encode([sign($launch, $s), is_genuine($good, $s), is_genuine($bad[0], $s), is_genuine($bad[1], $s)]);`;
    check(PHP, ['-r', sample('php').replace('<?php', '') + main]);
  });
});

test('every setting is documented', () => {
  expect(SETTING_NAMES.filter((name) => !read('docs/settings.md').includes(`\`${name}\``))).toEqual(
    [],
  );
});

test('the Compose file passes every setting on to every process, but those that the image fixes', () => {
  const fixed = ['HOST', 'PORT', 'GRADELINE_DATA_DIR'];
  const { services } = parse(read('docker-compose.yml'), { merge: true });
  for (const { environment } of [services.migrate, services.api, services.worker]) {
    const names = Object.keys(environment).map((name) => name.toUpperCase());
    expect(new Set([...names, ...fixed])).toEqual(new Set(SETTING_NAMES));
    for (const [name, value] of Object.entries(environment))
      if (!/^(DATABASE|REDIS)_URL$/.test(name))
        expect(value).toMatch(new RegExp(`^\\$\\{${name}:[-?]`));
  }
});

test('the Compose file gives no secret a default', () => {
  const secrets = read('docker-compose.yml').match(/\$\{\w*(PASSWORD|KEY|TOKEN)[^}]*\}/g);
  expect(secrets.filter((secret) => !secret.includes(':?'))).toEqual([]);
});

test("the image's data folder is a volume", () => {
  const [, folder] = /GRADELINE_DATA_DIR=(\S+)/.exec(read('Dockerfile'));
  expect(read('Dockerfile')).toContain(`\nVOLUME ${folder}\n`);
});

test("the proxy of the docs lets every route's largest body through", () => {
  const [, megabytes] = /client_max_body_size (\d+)m/.exec(read('docs/deployment.md'));
  expect(Number(megabytes) * 2 ** 20).toBeGreaterThanOrEqual(
    Math.max(...ROUTES.map(({ bodyLimit }) => bodyLimit)),
  );
});
