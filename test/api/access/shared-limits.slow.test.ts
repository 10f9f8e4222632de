import { expect, test } from 'vitest';
import { withConnection } from '#platform/db/migrate.ts';
import { dropExpiredRows } from '#operations/retention/expired-rows.ts';
import { ADMIN_TOKEN } from '../../support/client.ts';
import { startedCommand } from '../../support/command.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { request } from '../../support/http.ts';

const gradeline = useGradeline({ GRADELINE_TRUSTED_PROXIES: '127.0.0.1' });

/** The suite's API and another process beside it, as one address sees them. */
async function twoProcesses(address: string) {
  const other = await startedCommand(['api'], { ...gradeline.environment, PORT: '0' });
  return seenFrom(address, [gradeline.url, /http:\S+/.exec(other.output.stdout)[0]]);
}

function seenFrom(address: string, urls = [gradeline.url]) {
  const headers = { 'X-Forwarded-For': address };
  const at = (turn: number) => urls[turn % urls.length];
  return {
    token: async (turn: number, token: string) =>
      (await request('GET', `${at(turn)}/api/v1/users/self`, { token, headers })).status,
    password: async (turn: number, login: string, password: string) =>
      (await request('POST', `${at(turn)}/admin/sign-in`, { form: { login, password }, headers }))
        .status,
  };
}

async function tally(count: number, send: (turn: number) => Promise<number>) {
  const tallied: Record<number, number> = {};
  for (const status of await Promise.all(Array.from({ length: count }, (_, turn) => send(turn))))
    tallied[status] = (tallied[status] ?? 0) + 1;
  return tallied;
}

/** `xmin` and `xmax` change with every write to a row, even one that only locks it. */
const rowVersions = () => gradeline.sql('select key, xmin, xmax from failure_counts order by key');

test('bad tokens at two processes at once get thirty tries in all, and then write nothing', async () => {
  const from = await twoProcesses('192.0.2.1');
  expect(await tally(100, (turn) => from.token(turn, 'guess'))).toEqual({ 401: 30, 429: 70 });

  const before = await rowVersions();
  expect(await tally(100, (turn) => from.token(turn, 'guess'))).toEqual({ 429: 100 });
  expect(await rowVersions()).toEqual(before);
  expect(await tally(2, (turn) => from.token(turn, ADMIN_TOKEN))).toEqual({ 429: 2 });
});

test('an address that has used the chosen token at one process keeps it at the other', async () => {
  const from = await twoProcesses('192.0.2.2');
  expect(await from.token(0, ADMIN_TOKEN)).toBe(200);
  expect(await tally(31, (turn) => from.token(turn, 'guess'))).toEqual({ 401: 30, 429: 1 });
  expect(await from.token(1, ADMIN_TOKEN)).toBe(200);
});

test('wrong passwords count together, a right one clears them, and the count ends in time', async () => {
  const from = await twoProcesses('192.0.2.3');
  const [login, password] = ['ada@example.org', 'the right password'];
  await gradeline.api('POST', `/accounts/${(await gradeline.institute()).id}/users`, {
    pseudonym: { unique_id: login, password },
  });
  expect(await tally(9, () => from.password(0, login, 'guess'))).toEqual({ 403: 9 });
  expect(await from.password(1, login, password)).toBe(303);

  const guess = (turn: number) => from.password(turn, login, 'guess');
  expect(await tally(24, guess)).toEqual({ 403: 10, 429: 14 });
  expect(await tally(2, (turn) => from.password(turn, login, password))).toEqual({ 429: 2 });

  await gradeline.sql('update failure_counts set expires_at = now()');
  expect(await tally(12, guess)).toEqual({ 403: 10, 429: 2 });
});

test('a network that has had its hundred passwords adds no row for further logins', async () => {
  const from = seenFrom('192.0.2.4');
  await gradeline.sql('delete from failure_counts');
  expect(await from.password(0, 'first', 'guess')).toBe(403);
  await gradeline.sql('update failure_counts set count = 100');

  const before = await rowVersions();
  expect(await tally(20, (turn) => from.password(turn, `login ${turn}`, 'guess'))).toEqual({
    429: 20,
  });
  expect(await rowVersions()).toEqual(before);
});

test('a good token is admitted without a look at the counts', async () => {
  const from = seenFrom('192.0.2.9');
  const made = await gradeline.api('POST', '/users/1/tokens', { token: { purpose: 'Counts' } });
  // The chosen token's first use from an address is the one that is noted.
  await from.token(0, ADMIN_TOKEN);

  await withConnection(gradeline.environment.DATABASE_URL, async (holder) => {
    await holder.query('begin; lock table failure_counts, admin_networks');
    const tokens = [ADMIN_TOKEN, made.visible_token];
    expect(await tally(2, (turn) => from.token(0, tokens[turn]))).toEqual({ 200: 2 });
  });
});

test('counts that have ended are dropped', async () => {
  await gradeline.sql('delete from failure_counts');
  await seenFrom('192.0.2.5').token(0, 'guess');
  await gradeline.sql('update failure_counts set expires_at = now()');
  await seenFrom('192.0.2.6').token(0, 'guess');
  await dropExpiredRows(gradeline.core.db, 90, new AbortController().signal);
  expect(await rowVersions()).toHaveLength(1);
});

test('while Postgres refuses writes, a process counts for itself, and good tokens pass', async () => {
  await gradeline.sql(
    `create function refuse() returns trigger language plpgsql
       as $$ begin raise read_only_sql_transaction; end $$;
     create trigger refuse before insert on failure_counts execute function refuse();
     create trigger refuse before insert on admin_networks execute function refuse()`,
  );
  const [guesser, admin] = [seenFrom('192.0.2.7'), seenFrom('192.0.2.8')];
  expect(await tally(35, (turn) => guesser.token(turn, 'guess'))).toEqual({ 401: 30, 429: 5 });
  expect([await guesser.token(0, ADMIN_TOKEN), await admin.token(0, ADMIN_TOKEN)]).toEqual([
    429, 200,
  ]);
  await gradeline.sql('drop function refuse cascade');
});
