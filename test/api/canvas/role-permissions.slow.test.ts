import { beforeEach, expect, test } from 'vitest';
import { canvasClientOf } from '../../support/canvas-client.ts';
import { useGradeline } from '../../support/gradeline.ts';

const gradeline = useGradeline();
const [grant, deny] = [
  { explicit: true, enabled: true },
  { explicit: true, enabled: false },
];
let institute, path, ta;
beforeEach(async () => {
  institute = await gradeline.institute();
  path = `accounts/${institute.id}/roles/TaEnrollment`;
  ta = canvasClientOf(await gradeline.member(institute, 'TaEnrollment'));
});

const write = (permissions: object) => canvasClientOf(gradeline).send('PUT', path, { permissions });
const held = (...permissions: string[]) =>
  ta.get(`courses/${institute.course_id}/permissions`, { permissions });

test('a granular name stands for the whole permission, and the reply shows that', async () => {
  expect(await held('manage_assignments_add')).toEqual({ manage_assignments_add: true });
  const { permissions } = await write({
    manage_assignments_edit: deny,
    add_teacher_to_course: grant,
    add_ta_to_course: grant,
  });
  expect(permissions).toMatchObject({
    manage_assignments: deny,
    manage_assignments_delete: deny,
    manage_admin_users: grant,
  });
  expect(
    await held('manage_assignments', 'manage_assignments_add', 'remove_ta_from_course'),
  ).toEqual({
    manage_assignments: false,
    manage_assignments_add: false,
    remove_ta_from_course: true,
  });
});

test.for([
  [
    { manage_assignments_edit: grant, manage_assignments_delete: deny },
    /_edit and \w+_delete must agree/,
  ],
  [
    { manage_sections: grant, manage_sections_add: { ...grant, locked: true } },
    /manage_sections_add/,
  ],
  [{ add_ta_to_course: grant }, /add_ta_to_course cannot be granted without add_teacher_to_course/],
  [{ add_observer_to_course: grant }, /without add_student_to_course/],
] as const)('%j is refused by name, and nothing is written', async ([permissions, message]) => {
  const { status, body } = await gradeline.canvas('PUT', `/${path}`, {
    permissions: { read_roster: deny, ...permissions },
  });
  expect([status, body.message]).toEqual([400, expect.stringMatching(message)]);
  expect(await held('read_roster')).toEqual({ read_roster: true });
});

test('a role that was read can be sent back with one permission changed', async () => {
  const role = await gradeline.api('GET', `/${path}`);
  role.permissions.manage_assignments = deny;
  await gradeline.api('PUT', `/${path}`, role);
  expect(await held('manage_assignments_edit')).toEqual({ manage_assignments_edit: false });
});
