import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { migrate, migrationNames, withConnection } from '#platform/db/migrate.ts';
import { keepColumns } from '#operations/backup/format.ts';
import { readOwnSchema } from '#operations/backup/own-schema.ts';
import { Client } from '../../../support/client.ts';
import { folderWith, runCommand, startedCommand } from '../../../support/command.ts';
import { createDatabase, dump, query } from '../../../support/database.ts';
import { testSettings, useGradeline } from '../../../support/gradeline.ts';
import { ok, request } from '../../../support/http.ts';
import { ONE_QUESTION } from '../../../support/quizzes.ts';
import { until } from '../../../support/until.ts';

async function outputOf(args: string[], url: string) {
  const { code, stdout, stderr } = await runCommand(args, testSettings(url));
  expect([code, stderr]).toEqual([0, '']);
  return stdout;
}

async function backUp(url: string) {
  const file = join(await folderWith(), 'backup.zip');
  return { file, said: await outputOf(['backup', file], url) };
}

const emptyDatabase = () => createDatabase({ migrated: false });

test('every table that the migrations make is known to be ours', async () => {
  const url = await createDatabase();
  const migrations = await migrationNames();
  const { tables, others } = await withConnection(url, (client) =>
    readOwnSchema(client, migrations),
  );
  const logged = await query(
    url,
    `select relname from pg_class where relnamespace = 'public'::regnamespace
     and relkind in ('r', 'p') and relpersistence = 'p' and relname !~ '^knex_' order by 1`,
  );
  expect(tables.map(({ name }) => name)).toEqual(logged.map(({ relname }) => relname));
  expect(others).toEqual([]);
});

test('columns are cut out of rows, wherever the chunks end', async () => {
  const row = fc.array(fc.constantFrom('', 'a', '\\N', 'é\\t🦉'), { minLength: 3, maxLength: 3 });
  const wanted = fc.tuple(fc.boolean(), fc.boolean(), fc.boolean());
  const written = (rows: string[][]) => rows.map((values) => `${values.join('\t')}\n`).join('');
  await fc.assert(
    fc.asyncProperty(fc.array(row), wanted, fc.nat(30), async (rows, isWanted, cut) => {
      const bytes = Buffer.from(written(rows));
      const chunks = Readable.from([bytes.subarray(0, cut), bytes.subarray(cut)]);
      expect(await text(keepColumns(chunks, isWanted))).toBe(
        written(rows.map((values) => values.filter((_, index) => isWanted[index]))),
      );
    }),
  );
});

describe('a database that others use too', () => {
  test('is backed up without their things, and restored without harming them', async () => {
    const [source, target] = [await createDatabase(), await createDatabase()];
    await query(source, `insert into users (id, root_account_id, name) values (7, 1, 'Ada')`);
    const ours = await dump(source);
    await query(
      source,
      `create table "Their notes" (id serial primary key, user_id bigint references users);
       insert into "Their notes" (user_id) values (7);
       create view their_view as select name from users;
       create sequence their_counter; select nextval('their_counter');
       create schema reports; create table reports.users (id int);
       alter table users add note_id int references "Their notes", add badge serial,
         add shout text generated always as (upper(name)) stored`,
    );
    const { file, said } = await backUp(source);
    expect(said).toContain('Their notes, their_counter, their_view, reports.users.');

    await query(
      target,
      `insert into users (id, root_account_id, name) values (8, 1, 'Gone');
       create schema side; create view side.names as select name from users;
       create table side.badges (user_id bigint references users on delete cascade);
       insert into side.badges values (1), (8);
       create table side.heirs () inherits (roles); insert into side.heirs select * from roles limit 1`,
    );
    const restored = await outputOf(['restore', file], target);
    expect(restored).toContain('users.note_id, users.badge, users_badge_seq.');
    expect(restored).toMatch(/not valid.*badges_user_id_fkey of side.badges/);
    expect(
      await query(target, 'select from side.badges union all select from side.heirs'),
    ).toHaveLength(3);
    await query(target, 'drop table side.heirs');
    expect(await dump(target)).toBe(ours);
  });

  test("is restored from the first release's backup, which holds their tables", async () => {
    const [source, target] = [await emptyDatabase(), await emptyDatabase()];
    await migrate(source, (await migrationNames()).slice(0, 7));
    const { file } = await backUp(source);
    const entries = unzipSync(await readFile(file));
    const manifest = JSON.parse(Buffer.from(entries['manifest.json']));
    manifest.tables.push({ name: 'notes', columns: ['id'] });
    manifest.sequences.push({ name: 'notes_id_seq', value: '1' });
    const changed = {
      'manifest.json': strToU8(JSON.stringify(manifest)),
      'tables/notes.tsv': strToU8('1\n'),
    };
    await writeFile(file, zipSync({ ...entries, ...changed }));

    await query(target, 'create table notes as select 5 as id; create table exams ()');
    expect((await runCommand(['restore', file], testSettings(target))).stderr).toMatch(
      /needs the names of these tables of the database: exams\./,
    );
    await query(target, 'drop table exams');
    const said = await outputOf(['restore', '--rehearsal', file], target);
    expect(said).toMatch(/notes, notes_id_seq\.\nThis copy is a REHEARSAL/);
    expect(await query(target, 'select id from notes, rehearsal')).toEqual([{ id: 5 }]);
  });
});

describe('a rehearsal', () => {
  const gradeline = useGradeline({ GRADELINE_RETRY_SCHEDULE: '600' });

  test('sends nothing, also after its own backup, until it takes over', async () => {
    const { receiver } = gradeline;
    const exam = await gradeline.exam(ONE_QUESTION);
    const webhook = { url: `${receiver.origin}/hook`, events: ['attempt.graded'] };
    ok(await gradeline.admin('POST', `/institutes/${exam.institute.id}/webhooks`, webhook));
    const student = await exam.launch();
    await gradeline.stopWorkers();
    ok(await student.call('POST', '/cancel'));
    const { file } = await backUp(gradeline.environment.DATABASE_URL);

    const [first, copy] = [await emptyDatabase(), await emptyDatabase()];
    expect(await outputOf(['restore', file], await emptyDatabase())).toMatch(
      /TAKES OVER.*--rehearsal/s,
    );
    await outputOf(['restore', '--rehearsal', file], first);
    expect(await outputOf(['restore', (await backUp(first)).file], copy)).toMatch(
      /REHEARSAL.*take-over/s,
    );

    const { output } = await startedCommand(['serve'], { ...testSettings(copy), PORT: '0' });
    const client = new Client(/http:\S+/.exec(output.stdout)[0], receiver);
    Object.assign(exam, { client });
    const rehearsed = await exam.take();
    const page = async (path: string) =>
      (
        await request('GET', client.url + path, {
          headers: { Authorization: `Bearer ${client.token}` },
        })
      ).text;
    const returnPage = () => page(`/take/${rehearsed.id}/${rehearsed.token}`);

    expect(await returnPage()).not.toContain(receiver.origin);
    expect(await page('/admin/deliveries')).toContain('Sending is off');
    expect((await client.get('/receivers')).results).toMatchObject([
      { sending: false, pending: 3 },
    ]);
    expect((await client.get('/deliveries')).results).toMatchObject(
      Array(3).fill({ state: 'pending', tries: [], held_back: { by: 'rehearsal' } }),
    );
    expect(receiver.posts).toEqual([]);

    expect(await outputOf(['take-over'], copy)).toContain('Pending deliveries: 3.');
    await until('all three arrive', () => receiver.posts.length === 3);
    expect(await returnPage()).toContain(receiver.origin);
  });
});
