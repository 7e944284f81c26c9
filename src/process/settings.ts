import express from 'express';
import { z } from 'zod';
import { StartupError } from './startup-error.js';

type Environment = Readonly<Record<string, string | undefined>>;

export const flag = z.stringbool({ error: 'true or false' });

function oneOf<const T extends readonly string[]>(choices: T): z.ZodType<T[number], string> {
  const error = `one of ${choices.join(', ')}`;
  return z.string().toLowerCase().pipe(z.enum(choices, { error }));
}

function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `a whole number from ${min} to ${max}`;
  const inRange = z.number().min(min, error).max(max, error);
  return z
    .string()
    .regex(/^\d{1,15}$/, error)
    .transform(Number)
    .pipe(inRange);
}

function url(isAcceptable: (url: URL) => boolean, error: string): z.ZodString {
  return z.string().refine((text) => URL.canParse(text) && isAcceptable(new URL(text)), error);
}

/** Taken as the end of the password, any of `#/?` would send its start elsewhere as a port or host. */
const UNESCAPED_PASSWORD = /^\w+:\/\/[^/?#@:]*:(?!\d+\/[^@#]*\?)[^@]*[/?#][^@]*@/;

const databaseUrl = z
  .string()
  .refine((text) => !UNESCAPED_PASSWORD.test(text), {
    error: 'written with %23 for a # in its password, %2F for a / and %3F for a ?',
    abort: true,
  })
  .refine((text) => {
    // For a socket, PostgreSQL allows a user with no host. The URL standard does not.
    const whole = text.replace(/@(?=(:\d+)?\/)/, '@socket');
    if (!/^postgres(ql)?:/i.test(text) || !URL.canParse(whole)) return false;
    return (new URL(whole).searchParams.get('schema') ?? 'public') === 'public';
  }, 'a URL such as postgresql://user:password@host:5432/database, with no schema but public');

/** Gives it as a browser would send it, in `Origin`. An app's or an extension's has a scheme of its own. */
function origin(scheme: RegExp, error: string): z.ZodType<string, string> {
  // `url.origin` is "null" for such a scheme, and that is what any sandboxed page sends.
  const originOf = ({ protocol, host }: URL): string => `${protocol}//${host}`;
  const isBare = (url: URL): boolean =>
    scheme.test(url.protocol) &&
    /^[^*]+$/.test(url.host) &&
    url.href.replace(/\/$/, '') === originOf(url);
  return url(isBare, error).transform((text) => originOf(new URL(text)));
}

const origins = z
  .string()
  .transform((text) => text.split(/[\s,]+/).filter(Boolean))
  .pipe(
    z.array(origin(/./, 'a list of addresses with no path or *, such as https://app.example.com')),
  );

const policy = oneOf(['never', 'on-param', 'always']);

const trustProxy = z
  .string()
  .transform((text) => (/^\d+$/.test(text) ? Number(text) : (flag.safeParse(text).data ?? text)))
  .refine((value) => {
    try {
      return Boolean(express().set('trust proxy', value));
    } catch {
      return false;
    }
  }, 'off, true, a number of proxies, or a list of addresses such as "loopback, 10.0.0.0/8"');

/** Each message completes the sentence "<NAME> must be …". */
const schema = z.object({
  HOST: z
    .string()
    .regex(/^[\w.:%-]+$/, 'a host name or an IP address')
    .default('127.0.0.1'),
  PORT: wholeNumber(0, 65_535).default(3000),
  DATABASE_URL: databaseUrl.optional(),
  DATA_DIR: z.string().default('./data'),
  SEED_DEMO_DATA: flag.default(true),
  ADMIN_TOKEN: z
    .string()
    .regex(/^[ -~]+$/, 'printable ASCII, which is all that a header can carry')
    .optional(),
  ERROR_INCLUDE_MESSAGE: policy.default('never'),
  ERROR_INCLUDE_TRACE: policy.default('never'),
  ERROR_WEBHOOK_URL: url(
    ({ protocol, username, password }) => /^https?:$/.test(protocol) && !username && !password,
    'an http or https URL with no user name or password',
  ).optional(),
  SUPPORT_EMAIL: z.email({ pattern: z.regexes.unicodeEmail, error: 'an email address' }).optional(),
  CONTRACTS: flag.default(true),
  RATE_LIMIT_PER_MINUTE: wholeNumber(0, 999_999_999_999).default(6000),
  REQUEST_TIMEOUT_MS: wholeNumber(1, 86_400_000).default(10_000),
  KEEP_ALIVE_TIMEOUT_MS: wholeNumber(1, 86_400_000).default(75_000),
  PUBLIC_URL: origin(
    /^https?:$/,
    'an address with no path, such as https://blog.example.com',
  ).optional(),
  ALLOWED_ORIGINS: origins.optional(),
  TRUST_PROXY: trustProxy.default(false),
  LOG_LEVEL: oneOf(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']).default('info'),
});

export type Settings = z.output<typeof schema>;

interface SettingsReader<All> {
  readonly SETTING_NAMES: readonly string[];
  /** Later sources win, and a blank value is unset. */
  readonly parseSettings: (...sources: readonly Environment[]) => All;
}

/** The settings above, together with those that the features declare. */
export function defineSettings<All extends Settings>(
  ofFeatures: readonly (object | undefined)[],
): SettingsReader<All> {
  const whole = schema.extend(Object.assign({}, ...ofFeatures) as object) as typeof schema;
  return {
    SETTING_NAMES: Object.keys(whole.shape),
    parseSettings: (...sources) => parse(whole, sources) as All,
  };
}

/** No message repeats a value, because it may be a secret. */
function parse(whole: typeof schema, sources: readonly Environment[]): Settings {
  const given = sources
    .flatMap((source) =>
      Object.keys(whole.shape).map((name) => [name, source[name]?.trim()] as const),
    )
    .filter(([, value]) => value);
  const values = Object.fromEntries(given);
  const result = whole.safeParse(values, {
    // zod asks this function only for the issues that have no message of ours.
    error: (issue) => void Object.assign(issue, { isWordedByZod: true }),
  });
  if (result.success) return result.data;

  const faults = result.error.issues.map((issue) => {
    const { path, message } = issue;
    const name = String(path[0]);
    if (!(name in values)) return `${name} must be set.`;
    // zod's own messages are whole sentences, and so is one of ours that begins like one.
    const isSentence = 'isWordedByZod' in issue || /^\p{Lu}\p{Ll}/u.test(message);
    return isSentence ? `${name} is wrong. ${message}.` : `${name} must be ${message}.`;
  });
  throw new StartupError([...new Set(faults)].join(' '));
}
