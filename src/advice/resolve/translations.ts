import { memberOf } from '../errors/causes.js';
import { isErrorStatus, StatusError, type Fault, type ResponseHeaders } from '../errors/fault.js';
import {
  HeadersTooLarge,
  MalformedBody,
  MalformedRequest,
  PayloadTooLarge,
  RequestTimeout,
} from '../errors/request-errors.js';
import type { Handler } from '../handlers/handlers.js';

interface Foreign {
  readonly error: Error;
  /** Whether this server's own parser threw it. An HTTP client throws the very same codes. */
  readonly refused: boolean;
  readonly code: string;
  /** Only from the `http-errors` shape: any other `status` is some other server's. */
  readonly status: number | undefined;
  /** body-parser's name for the failure. */
  readonly type: string;
}

type Translation = (foreign: Foreign) => Fault | false;

const UNREADABLE_BODY = /^(entity\.parse\.failed|request\.(aborted|size\.invalid)|querystring\.)/;
const OVERSIZED_BODY = /^(entity\.too\.large|parameters\.too\.many)$/;
const BROKEN_COMPRESSION = /^(Z_|ERR__ERROR_)/;

/** Tried from top to bottom. */
const TRANSLATIONS = {
  malformedUrl: ({ error, refused }) =>
    error instanceof URIError &&
    (refused || memberOf(error, 'status') === 400) &&
    new MalformedRequest('The address has broken percent-encoding.'),
  headersTooLarge: ({ refused, code }) =>
    refused && code === 'HPE_HEADER_OVERFLOW' && new HeadersTooLarge(),
  requestTimeout: ({ refused, code }) =>
    refused && code === 'ERR_HTTP_REQUEST_TIMEOUT' && new RequestTimeout(),
  malformedHttp: ({ refused }) => refused && new MalformedRequest(),
  malformedBody: ({ status, type, code }) =>
    status === 400 &&
    (UNREADABLE_BODY.test(type) || BROKEN_COMPRESSION.test(code)) &&
    new MalformedBody(),
  payloadTooLarge: ({ status, type }) =>
    status === 413 && OVERSIZED_BODY.test(type) && new PayloadTooLarge(),
  unsupportedEncoding: ({ status, type }) =>
    status === 415 &&
    type.endsWith('.unsupported') &&
    new StatusError(415, 'That charset or compression is not read here. Send plain UTF-8.'),
  httpError: ({ error, status }) =>
    status !== undefined &&
    new StatusError(status, memberOf(error, 'expose') === true ? error.message : undefined, {
      headers: memberOf(error, 'headers') as ResponseHeaders | undefined,
    }),
} satisfies Record<string, Translation>;

/** A built-in reading of another package's error, which `translations` can override. */
export type TranslationName = keyof typeof TRANSLATIONS;

/** Each answer is laid over the built-in one of the same name. Declining keeps the built-in. */
export type TranslationOverrides = Readonly<Partial<Record<TranslationName, Handler>>>;

export interface Translated {
  readonly name: TranslationName;
  readonly fault: Fault;
}

/** Says in our terms what Express, body-parser or Node's HTTP parser threw. */
export function translate(error: Error, refused: boolean): Translated | undefined {
  const foreign: Foreign = {
    error,
    refused,
    code: textOf(memberOf(error, 'code')),
    status: httpErrorStatus(error),
    type: textOf(memberOf(error, 'type')),
  };
  for (const name of Object.keys(TRANSLATIONS) as TranslationName[]) {
    const fault = TRANSLATIONS[name](foreign);
    if (fault) return { name, fault };
  }
  return undefined;
}

function httpErrorStatus(error: Error): number | undefined {
  const status = memberOf(error, 'status');
  const hasShape =
    typeof memberOf(error, 'expose') === 'boolean' && memberOf(error, 'statusCode') === status;
  return hasShape && isErrorStatus(status) ? status : undefined;
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}
