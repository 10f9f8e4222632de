import { expect, test } from 'vitest';
import { startedCommand } from '../../support/command.ts';
import { createDatabase } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { request } from '../../support/http.ts';

test.for([
  ['is full', ['sh', '-c', 'exec "$@" 2>/dev/full', 'sh']],
  ['has no reader', []],
] as const)('a process whose log %s serves and stops as usual', async ([, wrapper]) => {
  const settings = {
    ...testSettings(await createDatabase()),
    PORT: '0',
    GRADELINE_LOG_LEVEL: 'info',
  };
  const server = await startedCommand(['api'], settings, [...wrapper]);
  server.child.stderr.destroy();
  const url = /http:\S+/.exec(server.output.stdout)[0];
  for (let count = 0; count < 100; count += 1)
    expect((await request('GET', `${url}/api/v1/courses`)).status).toBe(401);
  expect((await server.stop()).code).toBe(0);
});
