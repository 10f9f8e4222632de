import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { describe, expect, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { freePort } from '#platform/network/free-port.ts';
import { Client } from '../support/client.ts';
import { runCommand, startedCommand } from '../support/command.ts';
import { createDatabase, dump, query } from '../support/database.ts';
import { testSettings } from '../support/gradeline.ts';
import { ok, request } from '../support/http.ts';
import { enter } from '../support/lms/index.ts';
import { BasicLms } from '../support/lms/v1p1.ts';
import { solveAll } from '../support/quizzes.ts';
import { receiverForTest } from '../support/receiver.ts';
import { verifies } from '../support/signing.ts';
import { until } from '../support/until.ts';
import { folderOf, readServed, recordOf, releases, studentFrom } from './release.ts';

describe.for(releases())('a backup of release %s', (release) => {
  const cast = recordOf(release, 'cast');

  /** With the API alone, which sends nothing. */
  async function restore() {
    const settings = {
      ...testSettings(await createDatabase({ migrated: false })),
      GRADELINE_SECRET_KEY: cast.secretKey,
      PORT: String(await freePort()),
    };
    const restored = await runCommand(['restore', join(folderOf(release), 'backup.zip')], settings);
    expect(restored).toMatchObject({ code: 0, stderr: '' });
    await startedCommand(['api'], settings);
    const client = new Client(`http://127.0.0.1:${settings.PORT}`, await receiverForTest());
    return { settings, client };
  }

  test('is served as that release served it', async () => {
    const { client } = await restore();
    const served = await readServed(client, cast);
    for (const [name, before] of Object.entries<object>(recordOf(release, 'served'))) {
      const after = name.startsWith('review') ? inTurn(before, served[name]) : served[name];
      expect.soft(after, name).toMatchObject(before);
    }

    const { login, password, id } = cast.teacher;
    const form = { login, password };
    const { headers } = await request('POST', `${client.url}/admin/sign-in`, { form });
    const session = { headers: { Cookie: headers.get('Set-Cookie').split(';')[0] } };
    expect(ok(await request('GET', `${client.url}/api/v1/users/self`, session)).id).toBe(id);
  });

  test('goes on with the work that it left', async () => {
    const { settings, client } = await restore();
    const { institute, students, origins } = cast;
    const student = (name: string) => studentFrom(client, institute, students[name]);
    const registered = { register: async () => cast.lms };
    const lms = await Object.assign(new BasicLms(), registered).open(client, institute);
    await moveOrigins(settings.DATABASE_URL, {
      [origins.receiver]: client.receiver.origin,
      [origins.lms]: lms.origin,
    });
    // This machine's clock may be behind that of the recording.
    await query(
      settings.DATABASE_URL,
      'update deliveries set next_try_at = least(next_try_at, now())',
    );
    await startedCommand(['worker'], settings);

    // The pending result and event arrive, signed with the secrets of that time.
    const result = await student('owed').result();
    expect([result.score, verifies(institute.secret, result)]).toEqual(['30.00', true]);
    const { body, headers } = await until('the event arrives', () =>
      client.receiver.posts.find(({ url }) => url === '/events'),
    );
    expect(
      new Webhook(cast.webhookSecret).verify(body, headers as Record<string, string>),
    ).toMatchObject({
      type: 'attempt.graded',
      data: { attempt_id: students.owed.id },
    });

    // The saved answers are worth 50 points, and these two 30.
    const running = student('running');
    ok(await running.save(solveAll((await running.settled()).questions, ['evens', 'sounds'])));
    await running.finish();
    const finished = await running.result();
    expect([finished.score, verifies(institute.secret, finished)]).toEqual(['80.00', true]);

    // The learner's seat still takes their grade, and the LMS's next launch finds the same user.
    const seated = student('seated');
    ok(await seated.exam.mark(seated, { essay: { score: 5 } }));
    await lms.graded('seated', 35);
    const link = `${client.url}${cast.lms.launch_url}?exam=${seated.exam.id}`;
    const again = await enter(lms, seated.exam, { user: 'seated', link });
    expect((await again.record()).user_id).toBe((await seated.record()).user_id);

    // Full credit was given twice and undone once, so it is still in force.
    const credited = student('credited');
    await credited.exam.regrade();
    expect((await credited.record()).score).toBe('100.00');
  });
});

/** Those of the old texts that a page still shows, in their order, whatever it has gained. */
function inTurn(before, after: string[] = []) {
  let from = 0;
  return before.filter((text: string) => {
    const place = after.indexOf(text, from);
    if (place !== -1) from = place + 1;
    return place !== -1;
  });
}

/** Points every stored URL at this test's own listeners, and fails if another is left. */
async function moveOrigins(url: string, moves: Record<string, string>) {
  const columns = await query(
    url,
    `select table_name, column_name, udt_name from information_schema.columns
     where table_schema = 'public' and udt_name in ('text', '_text', 'json', 'jsonb') and is_generated = 'NEVER'`,
  );
  const updates = columns.flatMap(({ table_name, column_name, udt_name }) =>
    Object.entries(moves).map(
      ([from, to]) => `update "${table_name}"
        set "${column_name}" = replace("${column_name}"::text, '${from}', '${to}')::${udt_name}
        where strpos("${column_name}"::text, '${from}') > 0`,
    ),
  );
  await withConnection(url, (connection) => connection.query(updates.join(';')));

  // The namespace in a grade's XML is a name, and is never dialled.
  const stored = (await dump(url)).match(/(?<!xmlns=[\\"]+)https?:\/\/[\w.:[\]-]+/g);
  expect(new Set(stored)).toEqual(new Set(Object.values(moves)));
}
