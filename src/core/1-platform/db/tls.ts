import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import pg from 'pg';
import { messageOf, SetupError } from '../errors.ts';
import { withConnection } from './migrate.ts';
import { parametersOf, withParameters } from './session.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'];

/** The parameters that name files, and libpq's defaults for them in `~/.postgresql`. */
const FILES = { sslrootcert: 'root.crt', sslcert: 'postgresql.crt', sslkey: 'postgresql.key' };

/** pg would pass over these in silence. */
const UNSUPPORTED = ['sslcrl', 'sslcrldir', 'sslpassword'];

/**
 * Turns a URL with libpq's meanings into one that pg reads the same way. pg cannot fall back from
 * one kind of connection to another, so `allow` and `prefer` are settled here, by trying.
 */
export async function settleTls(url: string, env = process.env): Promise<string> {
  const faults: unknown[] = [];
  for (const choice of choicesFor(url, env)) {
    try {
      return await withConnection(choice, () => Promise.resolve(choice));
    } catch (error) {
      faults.push(error);
    }
  }
  // A server that turns down one kind of connection says less than its answer to the other does.
  const isAboutKind = (fault: unknown): boolean =>
    /does not support SSL|no pg_hba.conf entry|SSL required/.test(messageOf(fault));
  throw faults.find((fault) => !isAboutKind(fault)) ?? faults[0];
}

/** The URLs to try, in order. */
function choicesFor(url: string, env: NodeJS.ProcessEnv): string[] {
  const given = parametersOf(url);
  const mode = modeOf(given, env);
  if (mode === undefined) return [url];

  const plain = new URLSearchParams(given);
  for (const name of ['ssl', 'uselibpqcompat', ...Object.keys(FILES)]) plain.delete(name);
  plain.set('sslmode', 'disable');
  const plainUrl = withParameters(url, plain);
  const isSocket = isAbsolute(new pg.Client({ connectionString: plainUrl }).host);
  if (mode === 'disable' || isSocket) return [plainUrl];

  const unsupported = UNSUPPORTED.find((name) => given.has(name));
  if (unsupported) throw new SetupError(`DATABASE_URL has ${unsupported}, which is not supported.`);
  const secure = { ...Object.fromEntries(plain), ...tlsParameters(mode, filesOf(given, env)) };
  const secureUrl = withParameters(url, new URLSearchParams(secure));
  if (mode === 'allow') return [plainUrl, secureUrl];
  return mode === 'prefer' ? [secureUrl, plainUrl] : [secureUrl];
}

/** Undefined for a URL that uses pg's own `ssl` parameter instead. */
function modeOf(given: URLSearchParams, env: NodeJS.ProcessEnv): string | undefined {
  if (given.has('ssl') && !given.has('sslmode')) return undefined;
  const asksForTls = ['sslnegotiation', ...Object.keys(FILES)].some((name) => given.has(name));
  const stated = [given.get('sslmode'), env.PGSSLMODE].find(Boolean);
  const mode = stated ?? (asksForTls ? 'verify-full' : 'allow');
  if (MODES.includes(mode)) return mode;
  throw new SetupError(
    `sslmode (or PGSSLMODE) is "${mode}", and must be one of ${MODES.join(', ')}.`,
  );
}

function filesOf(given: URLSearchParams, env: NodeJS.ProcessEnv): Record<string, string> {
  const files: Record<string, string> = {};
  for (const [name, usual] of Object.entries(FILES)) {
    const fallback = join(env.HOME ?? homedir(), '.postgresql', usual);
    const stated = [given.get(name), env[`PG${name.toUpperCase()}`]].find(Boolean);
    const path = stated ?? (existsSync(fallback) ? fallback : undefined);
    if (path === undefined) continue;
    files[name] = path;
    try {
      if (path !== 'system') readFileSync(path);
    } catch (error) {
      throw new SetupError(`Cannot read the ${name} of DATABASE_URL: ${messageOf(error)}.`);
    }
  }
  return files;
}

function tlsParameters(
  mode: string,
  { sslrootcert, ...client }: Record<string, string>,
): Record<string, string> {
  const as = (sslmode: string): Record<string, string> => ({
    ...client,
    uselibpqcompat: 'true',
    sslmode,
  });
  if (mode === 'no-verify') return as('require');
  // Anyone can get a certificate from a public authority, so there the name must match too.
  if (sslrootcert === 'system') return as('verify-full');
  if (sslrootcert === undefined) return as(mode.startsWith('verify') ? 'verify-full' : 'require');
  return { ...as(mode === 'verify-full' ? mode : 'verify-ca'), sslrootcert };
}
