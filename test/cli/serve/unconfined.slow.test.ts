import { describe, expect, inject, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from '../../support/client.ts';
import { folderWith, runCommand, startCommand } from '../../support/command.ts';
import { createDatabase } from '../../support/database.ts';
import { testSettings } from '../../support/gradeline.ts';
import { ONE_QUESTION, quizOf, sum } from '../../support/quizzes.ts';

const WITHOUT_LANDLOCK = [inject('python'), 'test/support/without_landlock.py'];
const WARNING = /warning: scripts cannot be confined here: Landlock is not available/;

async function serve(flags: string[], settings = {}) {
  const PORT = String(await freePort());
  const environment = { ...testSettings(await createDatabase()), PORT, ...settings };
  const server = startCommand(['serve', ...flags], environment, WITHOUT_LANDLOCK);
  await server.started();
  expect(server.output.stderr).toMatch(WARNING);

  const client = new Client(`http://127.0.0.1:${PORT}`, undefined);
  const { id } = (await client.admin('POST', '/institutes', { name: 'Institute' })).body;
  return (files) => client.upload(id, files);
}

describe.skipIf(process.platform !== 'linux')('where the kernel cannot confine', () => {
  test('an authoring command warns, and runs the scripts', async () => {
    const { code, stderr } = await runCommand(
      ['quiz', 'lint', '-d', await folderWith(quizOf({ sum }))],
      {},
      WITHOUT_LANDLOCK,
    );
    expect([code, stderr]).toEqual([0, expect.stringMatching(WARNING)]);
  });

  test('a server refuses scripts, and takes quizzes without any', async () => {
    const upload = await serve([]);
    expect((await upload(ONE_QUESTION)).state).toBe('published');
    expect(await upload(quizOf({ sum }))).toMatchObject({
      state: 'rejected',
      problems: [
        { file: 'sum.py', message: expect.stringContaining('GRADELINE_ALLOW_UNCONFINED') },
      ],
    });
  });

  test.for([
    ['its operator opts in', [], { GRADELINE_ALLOW_UNCONFINED: 'true' }],
    ['it is the demo', ['--demo'], {}],
  ] as const)('a server runs scripts if %s', async ([, flags, settings]) => {
    const upload = await serve([...flags], settings);
    expect((await upload(quizOf({ sum }))).state).toBe('published');
  });
});
