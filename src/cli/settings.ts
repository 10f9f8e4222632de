import { resolve } from 'node:path';
import { z } from 'zod';
import { SetupError } from '#platform/errors.ts';
import { parseRanges } from '#platform/network/address-ranges.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { parseSentinelUrl, SENTINEL_URL_EXAMPLE } from '#platform/queue/sentinel-url.ts';

const DEFAULT_SCHEDULE = [5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400];
const SECONDS = /^\d{1,8}(\.\d+)?$/;

/** A variable that `read` turns into its value, or into undefined if it is not as `expected`. */
function setting<Value>(
  expected: string,
  read: (text: string) => Value | undefined,
): z.ZodType<Value, string> {
  return z.string().transform((text, context) => {
    const value = read(text);
    if (value !== undefined) return value;
    context.addIssue(expected);
    return z.NEVER;
  });
}

function numberSetting(expected: string, pattern: RegExp, max: number): z.ZodType<number, string> {
  return setting(expected, (text) => (pattern.test(text) && +text <= max ? +text : undefined));
}

const ranges = setting('a list of address ranges, such as 10.0.0.0/8,fd00::/8', parseRanges);

const Environment = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: numberSetting('a number from 0 to 65535', /^\d+$/, 65_535).default(3000),
  PUBLIC_URL: setting('a URL without a query, such as https://exams.example', (text) =>
    /[?#]/.test(text) ? undefined : parseWebUrl(text)?.href,
  ).optional(),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'a URL such as postgres://user:password@host:5432/gradeline')
    .refine(
      (url) => URL.canParse(url.replace('@/', '@localhost/')),
      'a URL, with signs in its password percent-encoded',
    )
    .optional(),
  REDIS_URL: z
    .string()
    .refine(
      (url) => z.url({ protocol: /^rediss?$/ }).safeParse(url).success || parseSentinelUrl(url),
      `a URL such as redis://:password@host:6379 or ${SENTINEL_URL_EXAMPLE}, and name no cluster`,
    )
    .optional(),
  HTTPS_PROXY: z.string().optional(),
  HTTP_PROXY: z.string().optional(),
  NO_PROXY: z.string().optional(),
  GRADELINE_DATA_DIR: z.string().default('.gradeline'),
  GRADELINE_ADMIN_TOKEN: z
    .string()
    .regex(/^[!-~]{8,}$/, 'at least 8 ASCII characters, without spaces')
    .optional(),
  GRADELINE_SECRET_KEY: z
    .string()
    .min(16, 'at least 16 characters; "openssl rand -hex 32" makes a good one')
    .optional(),
  GRADELINE_CALLBACK_ALLOW_CIDRS: ranges.default([]),
  GRADELINE_TRUSTED_PROXIES: ranges.default([]),
  GRADELINE_RETRY_SCHEDULE: setting('a list of seconds, such as 5,300,1800', (text) => {
    const steps = text.split(',').map((step) => step.trim());
    return steps.every((step) => SECONDS.test(step)) ? steps.map(Number) : undefined;
  }).default(DEFAULT_SCHEDULE),
  GRADELINE_GRACE_SECONDS: numberSetting('a number from 0 to 86400', SECONDS, 86_400).default(30),
  GRADELINE_OUTAGE_SECONDS: numberSetting('a number from 1 to 86400', /^[1-9]\d*$/, 86_400).default(
    30,
  ),
  GRADELINE_STALL_SECONDS: numberSetting('a number from 1 to 86400', /^[1-9]\d*$/, 86_400).default(
    30,
  ),
  GRADELINE_RETENTION_DAYS: numberSetting('a number from 1 to 36500', /^[1-9]\d*$/, 36_500).default(
    90,
  ),
  GRADELINE_PYTHON: z.string().default('python3'),
  GRADELINE_ALLOW_UNCONFINED: z.stringbool('true or false').default(false),
  GRADELINE_LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], 'debug, info, warn, error or silent')
    .default('info'),
});

export type Settings = z.infer<typeof Environment>;

export const SETTING_NAMES = Object.keys(Environment.shape);

/** An empty variable counts as unset. Other programs read the proxy's in lower case too. */
function textOf(environment: NodeJS.ProcessEnv, name: string): string | undefined {
  const spellings = name.endsWith('_PROXY') ? [name, name.toLowerCase()] : [name];
  return spellings.map((spelling) => environment[spelling]?.trim()).find(Boolean);
}

/** No message repeats a value, which may be a secret. */
export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = SETTING_NAMES.map((name) => [name, textOf(environment, name)]);
  const parsed = Environment.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new SetupError(`${String(issue?.path[0])} must be ${issue?.message ?? 'valid'}.`);
  }
  return { ...parsed.data, GRADELINE_DATA_DIR: resolve(parsed.data.GRADELINE_DATA_DIR) };
}
