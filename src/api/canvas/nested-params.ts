import { invalid, type Refusal } from '#platform/errors.ts';
import { quote } from '#quiz/format/problem.ts';
import type { FormValue } from '../http/body.ts';
import { DEEPEST_NESTING } from '../http/json.ts';

type Value = FormValue | Value[] | Params;

/** Without a prototype, so that `__proto__` is a key like any other. */
export interface Params {
  [key: string]: Value | undefined;
}

/** The step of `a[]`. */
const APPEND = '';

/**
 * Reads `a[b][]=1` as Rails does: in order, with numeric keys kept as keys. `qs` would merge the
 * elements of `a[][x]=1&a[][x]=2`, and drop the ids of `a[7]=1&a[9]=2`.
 */
export function nestParams(fields: readonly (readonly [string, FormValue])[]): Params {
  const params = newParams();
  for (const [name, value] of fields) {
    const steps = stepsOf(name);
    if (steps.length > DEEPEST_NESTING) {
      throw malformed(name, `is nested more than ${DEEPEST_NESTING} levels deep`);
    }
    if (name !== '') put(params, steps, value, name);
  }
  return params;
}

function stepsOf(name: string): string[] {
  const start = name.indexOf('[');
  const steps = name.slice(start + 1, -1).split('][');
  const isNested = start > 0 && name.endsWith(']') && steps.every((step) => !/[[\]]/.test(step));
  return isNested ? [name.slice(0, start), ...steps] : [name];
}

function put(params: Params, [key = '', ...rest]: string[], value: FormValue, name: string): void {
  if (rest.length === 0) {
    params[key] = value;
  } else if (rest[0] === APPEND) {
    const list = (params[key] ??= []);
    if (!Array.isArray(list)) throw malformed(name, 'makes a list of what is not one');
    append(list, rest.slice(1), value, name);
  } else {
    const inner = (params[key] ??= newParams());
    if (!isParams(inner)) throw malformed(name, 'gives keys to what has none');
    put(inner, rest, value, name);
  }
}

/** A value joins the list's last element, unless that already has something at its path. */
function append(list: Value[], steps: string[], value: FormValue, name: string): void {
  if (steps.length === 0) return void list.push(value);
  if (steps[0] === APPEND) throw malformed(name, 'makes a list of lists');

  const last = list.at(-1);
  const element = isParams(last) && !isTaken(last, steps) ? last : newParams();
  if (element !== last) list.push(element);
  put(element, steps, value, name);
}

function isTaken(params: Params, steps: string[]): boolean {
  if (steps.includes(APPEND)) return false;
  const atPath = steps.reduce<Value | undefined>(
    (at, step) => (isParams(at) ? at[step] : undefined),
    params,
  );
  return atPath !== undefined;
}

function newParams(): Params {
  return Object.create(null) as Params;
}

function isParams(value: Value | undefined): value is Params {
  return typeof value === 'object' && !Array.isArray(value) && !Buffer.isBuffer(value);
}

function malformed(name: string, reason: string): Refusal {
  return invalid('malformed_request', `The parameter ${quote(name)} ${reason}.`);
}
