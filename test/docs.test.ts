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
  STRICT_FORGERIES,
  STRICT_LAUNCH,
  STRICT_LAUNCH_HMAC,
  STRICT_RESULT,
} from './support/vectors.ts';

const read = (path: string) => readFileSync(path, 'utf8');

const RESULT_AS_POSTED = { ...RESULT, result_hmac: RESULT_HMAC };

describe.for([
  {
    page: 'integration',
    launch: LAUNCH,
    hmac: LAUNCH_HMACS.rfc3986,
    genuine: RESULT_AS_POSTED,
    forged: [{ ...RESULT_AS_POSTED, score: '100.00' }, RENAMED_RESULT],
  },
  {
    page: 'strict-signatures',
    launch: STRICT_LAUNCH,
    hmac: STRICT_LAUNCH_HMAC,
    genuine: STRICT_RESULT,
    forged: STRICT_FORGERIES,
  },
])('the code of $page signs a launch, and tells a result from a forged one', (vectors) => {
  const { page, launch, hmac, genuine, forged } = vectors;
  const text = read(`docs/${page}.md`);
  const sample = (language: string) =>
    new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(text)[1];

  function check(program: string, args: string[]) {
    const input = JSON.stringify([SECRET, launch, [genuine, ...forged]]);
    const output = execFileSync(program, [...args, input], { encoding: 'utf8' });
    expect(JSON.parse(output)).toEqual([hmac, [true, ...forged.map(() => false)]]);
  }

  test('in Python', () => {
    const main = `import json, sys
s, launch, results = json.loads(sys.argv[1])
print(json.dumps([sign(launch, s), [is_genuine(each, s) for each in results]]))`;
    check(inject('python'), ['-c', sample('python') + main]);
  });

  test.skipIf(!PHP)('in PHP', () => {
    const main = `[$s, $launch, $results] = json_decode($argv[1], true);
      echo json_encode([sign($launch, $s), array_map(fn($each) => is_genuine($each, $s), $results)]);`;
    check(PHP, ['-r', sample('php').replace('<?php', '') + main]);
  });

  test('in Node', () => {
    const [imports, ...lines] = sample('js').split('\n');
    // The sample stops at its review link when a result is not genuine.
    const main = `const [secret, given, results] = JSON.parse(process.argv[1]);
      const { exam_id, email, first_name, institute_attempt_id, key, time, surl = 'https://s.example' } = given;
      globalThis.Date = class extends Date { constructor() { super(time * 1000); } };
      const run = (request) => { ${lines.join('\n').replace(/^const link/m, 'if (result) var link')}
        return { form, result }; };
      const runs = results.map((body) => run({ body }));
      console.log(JSON.stringify([runs[0].form.hmac, runs.map(({ result }) => !!result)]));`;
    check(process.execPath, ['--input-type=module', '-e', imports + main]);
  });

  test('and its test value is the known one', () => {
    expect([JSON.parse(sample('json')), text.includes(hmac)]).toEqual([launch, true]);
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
