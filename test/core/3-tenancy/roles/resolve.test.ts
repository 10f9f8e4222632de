import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Authority } from '#tenancy/access/authority.ts';
import { BASE_TYPES, defaultOf, ENROLLMENT_TYPES, PERMISSIONS } from '#tenancy/roles/catalogue.ts';
import { resolvePermission } from '#tenancy/roles/resolve.ts';

const PATH = [10, 11, 12, 13, 14];

const override = fc.record({
  enabled: fc.constantFrom(true, false, null),
  locked: fc.boolean(),
  appliesToSelf: fc.boolean(),
  appliesToDescendants: fc.boolean(),
});
const chain = fc.array(fc.option(override), { minLength: PATH.length, maxLength: PATH.length });

function roleOf(baseType, permission, overrides) {
  return {
    baseType,
    overrides: overrides.flatMap((each, depth) =>
      each ? { ...each, permission, accountId: PATH[depth] } : [],
    ),
  };
}

test('no sub-account escapes a lock, in what it shows or in what it enforces', () => {
  const cases = [
    fc.constantFrom(...BASE_TYPES),
    fc.constantFrom(...PERMISSIONS),
    chain,
    override,
    fc.nat(PATH.length - 2),
  ] as const;
  fc.assert(
    fc.property(...cases, (baseType, permission, overrides, lock, depth) => {
      const locked = overrides.with(depth, { ...lock, locked: true });
      const role = roleOf(baseType, permission, locked);
      const untouched = roleOf(baseType, permission, locked.slice(0, depth + 1));

      for (let below = depth + 2; below <= PATH.length; below++) {
        const path = PATH.slice(0, below);
        const resolved = resolvePermission(role, permission, path);
        expect(resolved).toEqual(resolvePermission(untouched, permission, path));
        expect(resolved).toMatchObject({ locked: true, readonly: true, priorDefault: undefined });

        const holder = new Authority({ id: 5, rootAccountId: PATH[0] }, [{ role, path }]);
        expect(holder.can(permission, { path })).toBe(resolved.here);
      }
    }),
    { numRuns: 2000 },
  );
});

test('no override gives a permission that is unavailable', () => {
  fc.assert(
    fc.property(chain, fc.integer({ min: 1, max: PATH.length }), (overrides, depth) => {
      for (const [baseType, permission] of [
        ['StudentEnrollment', 'manage_grades'],
        ['AccountAdmin', 'manage_jobs'],
      ] as const) {
        const resolved = resolvePermission(
          roleOf(baseType, permission, overrides),
          permission,
          PATH.slice(0, depth),
        );
        expect(resolved).toMatchObject({ here: false, below: false, readonly: true });
      }
    }),
  );
});

test("the catalogue has Canvas's 48 permissions and their defaults", () => {
  const letters = (permission) =>
    ENROLLMENT_TYPES.map((type, index) => {
      const letter = 'STADO'[index];
      return { on: letter, off: letter.toLowerCase(), unavailable: '' }[
        defaultOf(permission, type, 'institute')
      ];
    }).join('');
  expect(PERMISSIONS).toHaveLength(48);
  const sample = [
    'manage_grades',
    'view_all_grades',
    'manage_assignments',
    'read_reports',
    'moderate_forum',
    'read_sis',
    'become_user',
  ];
  expect(sample.map(letters)).toEqual(['TA', 'TAd', 'TADo', 'sTAD', 'sTADo', 'sTa', '']);
});
