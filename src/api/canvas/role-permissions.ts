import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { type Permission, PERMISSIONS } from '#tenancy/roles/catalogue.ts';
import type { OverrideChange } from '#tenancy/roles/change-role.ts';
import { namesOf, WIDEST_PARTS } from '#tenancy/roles/granular.ts';
import { booleanField } from '../http/input.ts';

/** Here Canvas reads whatever is not a yes as a no. */
export const Yes = booleanField.catch(false);

const Setting = z
  .object(
    {
      explicit: Yes,
      enabled: Yes,
      locked: Yes,
      readonly: Yes,
      applies_to_self: Yes,
      applies_to_descendants: Yes,
    },
    { error: 'must hold flags, such as [enabled]=1' },
  )
  .partial();

/** The names of permissions that we do not know are passed over. */
export const Settings = z
  .object(
    Object.fromEntries(PERMISSIONS.flatMap(namesOf).map((name) => [name, Setting.optional()])),
    {
      error: 'must map the names of permissions to flags',
    },
  )
  .default({});
export type Settings = z.infer<typeof Settings>;

export function overridesOf(settings: Settings): OverrideChange[] {
  return PERMISSIONS.flatMap((permission) => overrideOf(permission, settings) ?? []);
}

/** The one thing that a request says of a permission, under any of its names. */
function overrideOf(permission: Permission, settings: Settings): OverrideChange | undefined {
  const said = namesOf(permission).flatMap((name) => {
    const setting = settings[name];
    return setting && !setting.readonly ? { name, flags: flagsOf(name, setting) } : [];
  });
  const [first] = said;
  if (!first) return undefined;

  const other = said.find(({ flags }) => !isDeepStrictEqual(flags, first.flags));
  if (other) {
    const message = `${first.name} and ${other.name} must agree, as both are ${permission} here.`;
    throw invalid('bad_field', message);
  }
  const widest = WIDEST_PARTS[permission];
  if (
    widest &&
    first.flags.enabled &&
    !said.some(({ name }) => [permission, widest].includes(name))
  ) {
    const message = `${first.name} cannot be granted without ${widest}, as both are ${permission} here.`;
    throw invalid('bad_field', message);
  }
  return { permission, ...first.flags };
}

function flagsOf(
  name: string,
  setting: z.infer<typeof Setting>,
): Omit<OverrideChange, 'permission'> {
  const {
    applies_to_self: appliesToSelf = true,
    applies_to_descendants: appliesToDescendants = true,
    locked = false,
  } = setting;
  if (!appliesToSelf && !appliesToDescendants)
    throw invalid('bad_field', `${name} must have applies_to_self or applies_to_descendants.`);
  const enabled = setting.explicit ? (setting.enabled ?? null) : null;
  return { enabled, locked, appliesToSelf, appliesToDescendants };
}
