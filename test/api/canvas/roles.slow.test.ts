import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeEach, describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';

const gradeline = useGradeline();

/** A root account, its sub-account, and that one's. */
let R, A, B;
beforeEach(async () => {
  R = (await gradeline.institute()).id;
  A = await gradeline.subAccount(R);
  B = await gradeline.subAccount(A);
});

const roles = (account: number, rest = '') => `/accounts/${account}/roles${rest}`;
const create = (account: number, label: string, rest = {}) =>
  gradeline.api('POST', roles(account), { label, ...rest });
const labels = async (account: number, query = '') =>
  (await gradeline.api('GET', roles(account, `?per_page=50${query}`))).map(({ role }) => role);
const BUILT_IN = [
  'AccountAdmin',
  'StudentEnrollment',
  'TeacherEnrollment',
  'TaEnrollment',
  'DesignerEnrollment',
  'ObserverEnrollment',
];

describe('a permission resolves', () => {
  const grant = { explicit: 1, enabled: 1 };
  const deny = { explicit: 1, enabled: 0 };
  const lock = { locked: 1 };
  const downOnly = { ...grant, applies_to_self: 0 };
  const selfOnly = { ...grant, applies_to_descendants: 0 };
  const [on, off, unavailable] = ['read_forum', 'moderate_forum', 'manage_grades'];

  // The flags are enabled, locked, readonly, explicit, prior_default, self and descendants.
  test.for([
    [1, on, { A: deny }, 'R', 'TFFF-TT'],
    [2, on, { A: deny }, 'A', 'FFFTT--'],
    [3, on, { R: deny, A: grant }, 'A', 'TFFTFTT'],
    [4, on, { R: deny, A: grant }, 'B', 'TFFF-TT'],
    [5, off, { R: { ...grant, ...lock } }, 'R', 'TTFTFTT'],
    [6, off, { R: { ...grant, ...lock }, A: deny }, 'A', 'TTTF-TT'],
    [7, on, { B: grant, R: { ...deny, ...lock } }, 'B', 'FTTF---'],
    [8, unavailable, { R: grant }, 'R', 'FTTF---'],
    [9, off, { R: lock }, 'R', 'FTFF---'],
    [10, off, { R: downOnly }, 'R', 'TFFTFFT'],
    [11, off, { R: downOnly }, 'A', 'TFFF-TT'],
    [12, off, { R: selfOnly }, 'A', 'FFFF---'],
    [13, off, { R: { ...selfOnly, ...lock } }, 'A', 'FTTF---'],
  ] as const)(
    'in case %i as shown, and is enforced so',
    async ([, permission, writes, view, flags]) => {
      const ids = { R, A, B };
      for (const [account, setting] of Object.entries(writes)) {
        await gradeline.api('PUT', roles(ids[account], '/StudentEnrollment'), {
          permissions: { [permission]: setting },
        });
      }
      const shown = (await gradeline.api('GET', roles(ids[view], '/2'))).permissions[permission];
      const names = [
        'enabled',
        'locked',
        'readonly',
        'explicit',
        'prior_default',
        'applies_to_self',
        'applies_to_descendants',
      ];
      expect(names.map((name) => (name in shown ? 'FT'[Number(shown[name])] : '-')).join('')).toBe(
        flags,
      );

      const course = await gradeline.course(ids[view]);
      const student = await gradeline.member({ id: R }, 'StudentEnrollment', course);
      expect((await student.api('GET', `/courses/${course}/permissions`))[permission]).toBe(
        flags[5] === 'T',
      );
    },
  );

  test('as if a write under a lock had never been made, and inherits again once cleared', async () => {
    const write = (account: number, read_forum: object) =>
      gradeline.api('PUT', roles(account, '/TaEnrollment'), {
        permissions: { read_forum, no_such: grant },
      });
    await write(R, lock);
    await write(A, deny);
    await write(R, { explicit: 0, enabled: 0 });
    expect((await write(A, { ...deny, readonly: true })).permissions.read_forum).toMatchObject({
      enabled: true,
      locked: false,
    });
  });

  test("for a custom role without its base's overrides, and in one institute alone", async () => {
    await gradeline.api('PUT', roles(R, '/TaEnrollment'), { permissions: { read_forum: deny } });
    const custom = await create(R, 'Marker', { base_role_type: 'TaEnrollment' });
    const elsewhere = await gradeline.api(
      'GET',
      roles((await gradeline.institute()).id, '/TaEnrollment'),
    );
    expect([custom, elsewhere].map((role) => role.permissions.read_forum.enabled)).toEqual([
      true,
      true,
    ]);
  });
});

test('roles are made and changed by curl with multipart forms', async () => {
  async function curl(path: string, flags: string[], fields: string[]) {
    const args = [
      '-s',
      `${gradeline.url}/api/v1${path}`,
      '-H',
      `Authorization: Bearer ${gradeline.token}`,
      ...flags,
    ];
    return JSON.parse(
      (await promisify(execFile)('curl', [...args, ...fields.flatMap((field) => ['-F', field])]))
        .stdout,
    );
  }
  const made = await curl(
    roles(A, '.json'),
    [],
    [
      'role=Exam Office',
      'permissions[read_course_content][explicit]=1',
      'permissions[read_course_content][enabled]=1',
      'permissions[read_course_list][locked]=1',
    ],
  );
  expect(made).toMatchObject({
    label: 'Exam Office',
    role: 'Exam Office',
    base_role_type: 'AccountMembership',
    is_account_role: true,
    workflow_state: 'active',
    account: { id: A, parent_account_id: R, root_account_id: R },
    permissions: {
      read_course_content: { enabled: true, prior_default: false },
      read_course_list: { enabled: false, locked: true },
    },
  });

  const changed = await curl(
    roles(A, '/Exam%20Office'),
    ['-X', 'PUT'],
    ['label=Registry', 'permissions[manage_groups][locked]=1'],
  );
  expect(changed).toMatchObject({
    id: made.id,
    label: 'Registry',
    permissions: { read_course_content: { enabled: true } },
  });
});

test('a list has the built-in roles first, and follows state and show_inherited', async () => {
  await create(R, 'Above');
  await create(A, 'Here');
  await create(B, 'Below');
  await gradeline.api('DELETE', roles(A, `/${(await create(A, 'Retired')).id}`));

  expect(await labels(A)).toEqual([...BUILT_IN, 'Here']);
  expect(await labels(A, '&show_inherited=true')).toEqual([...BUILT_IN, 'Above', 'Here']);
  expect(await labels(A, '&state[]=inactive')).toEqual(['Retired']);
  expect(await labels(A, '&state[]=inactive&state[]=active')).toEqual([
    ...BUILT_IN,
    'Here',
    'Retired',
  ]);
});

test('a deactivated role keeps working for its holders, and cannot be given out until activated', async () => {
  const holder = await gradeline.adminOf({ id: R }, { only: ['read_course_list'] });
  const { id } = await gradeline.user(R);
  const appoint = async () =>
    (
      await gradeline.canvas('POST', `/accounts/${R}/admins`, {
        user_id: id,
        role_id: holder.role.id,
      })
    ).status;

  expect((await gradeline.api('DELETE', roles(R, `/${holder.role.id}`))).workflow_state).toBe(
    'inactive',
  );
  expect(await holder.api('GET', `/accounts/${R}/courses`)).toHaveLength(1);
  expect(await appoint()).toBe(400);
  await gradeline.api('POST', roles(R, `/${holder.role.label}/activate`));
  expect(await appoint()).toBe(200);
});

test("bad input gets Canvas's status and a message, and changes nothing", async () => {
  await create(R, 'Above');
  await gradeline.api('DELETE', roles(A, `/${(await create(A, 'Reused')).id}`));
  const [retired] = await gradeline.api('GET', roles(A, '?state=inactive'));
  await create(A, 'Reused');
  const foreign = await create((await gradeline.institute()).id, 'Foreign');
  const neither = {
    read_forum: { explicit: 1, enabled: 1, applies_to_self: 0, applies_to_descendants: 0 },
  };
  const before = await gradeline.dump();

  for (const [status, method, path, body] of [
    [404, 'GET', '/Nobody'],
    [404, 'PUT', `/${foreign.id}`, { label: 'Mine' }],
    [404, 'DELETE', '/Above'],
    [400, 'POST', '', {}],
    [400, 'POST', '', { label: 'Reused' }],
    [400, 'POST', '', { label: 'TaEnrollment' }],
    [400, 'POST', '', { label: 'New', base_role_type: 'AccountAdmin' }],
    [400, 'POST', '', { label: 'New', permissions: neither }],
    [400, 'POST', '', { label: 'New', permissions: 'all' }],
    [400, 'PUT', '/3', { label: 'Professor', permissions: { read_forum: { locked: 1 } } }],
    [400, 'PUT', '/Above', { label: 'Mine' }],
    [400, 'DELETE', '/AccountAdmin'],
    [400, 'DELETE', `/${retired.id}`],
    [400, 'POST', `/${retired.id}/activate`],
    [400, 'POST', '/Reused/activate'],
  ] as const) {
    const answer = await gradeline.canvas(method, roles(A, path), body);
    expect([answer.status, answer.body.message], `${method} ${path}`).toEqual([
      status,
      expect.any(String),
    ]);
  }
  expect(await gradeline.dump()).toBe(before);
});

test('of many roles made at once with one label, one is made', async () => {
  const answers = await Promise.all(
    Array.from({ length: 8 }, () => gradeline.canvas('POST', roles(A), { label: 'Twin' })),
  );
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
});
