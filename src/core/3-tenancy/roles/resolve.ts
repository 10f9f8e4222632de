import { SITE_ACCOUNT_ID } from '../accounts/accounts.ts';
import { type AccountKind, type BaseType, defaultOf, type Permission } from './catalogue.ts';

/** What one account says of one permission of a role. */
export interface Override {
  accountId: number;
  permission: string;
  /** Null when the account only locks what it inherits. */
  enabled: boolean | null;
  locked: boolean;
  appliesToSelf: boolean;
  appliesToDescendants: boolean;
}

export interface RoleRules {
  baseType: BaseType;
  overrides: readonly Override[];
}

export interface Resolved {
  /** The role has the permission in the account itself, and in its courses. */
  here: boolean;
  /** What the account hands down. */
  below: boolean;
  locked: boolean;
  /** The account can change nothing: the permission is locked above it, or is unavailable. */
  readonly: boolean;
  /** What the account would have inherited. Undefined unless it sets a value of its own. */
  priorDefault: boolean | undefined;
}

/**
 * A role's permission in the last account of `path`, which leads down from a root. The Roles API
 * shows this, and every check enforces it.
 */
export function resolvePermission(
  { baseType, overrides }: RoleRules,
  permission: Permission,
  path: readonly number[],
): Resolved {
  const initial = defaultOf(permission, baseType, kindOf(path));
  let resolved = inherited({ below: initial === 'on', locked: initial === 'unavailable' });

  for (const accountId of path) {
    resolved = inherited(resolved);
    const own = overrides.find(
      (each) => each.accountId === accountId && each.permission === permission,
    );
    if (!own || resolved.readonly) continue;

    resolved.locked = own.locked;
    if (own.enabled === null) continue;
    resolved.priorDefault = resolved.here;
    resolved.here = own.enabled && own.appliesToSelf;
    resolved.below = own.enabled && own.appliesToDescendants;
  }
  return resolved;
}

function inherited({ below, locked }: Pick<Resolved, 'below' | 'locked'>): Resolved {
  return { here: below, below, locked, readonly: locked, priorDefault: undefined };
}

function kindOf(path: readonly number[]): AccountKind {
  if (path[0] === SITE_ACCOUNT_ID) return 'site';
  return path.length === 1 ? 'institute' : 'sub-account';
}
