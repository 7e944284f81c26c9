import type { Request } from 'express';
import { isErrorStatus, StatusError, type ResponseHeaders } from '../errors/fault.js';
import { memberOf, messageOf, textOf } from '../errors/members.js';
import {
  HeadersTooLarge,
  MalformedBody,
  MalformedRequest,
  PayloadTooLarge,
  RequestTimeout,
} from '../errors/request-errors.js';

import { isExpress4 } from '../express-internals/version.js';
import type { Translation } from '../resolve/translation.js';

const UNREADABLE_BODY = /^(entity\.parse\.failed|request\.(aborted|size\.invalid)|querystring\.)/;
const OVERSIZED_BODY = /^(entity\.too\.large|parameters\.too\.many)$/;
const BROKEN_COMPRESSION = /^(Z_|ERR__ERROR_)/;

/** What Express, body-parser and Node's HTTP parser throw. Tried from top to bottom. */
export const EXPRESS_TRANSLATIONS = {
  malformedUrl: ({ error }) =>
    error instanceof URIError &&
    memberOf(error, 'status') === 400 &&
    new MalformedRequest('The address has broken percent-encoding.'),
  headersTooLarge: ({ error, refused }) =>
    refused && textOf(error, 'code') === 'HPE_HEADER_OVERFLOW' && new HeadersTooLarge(),
  requestTimeout: ({ error, refused }) =>
    refused && textOf(error, 'code') === 'ERR_HTTP_REQUEST_TIMEOUT' && new RequestTimeout(),
  malformedHttp: ({ refused }) => refused && new MalformedRequest(),
  malformedBody: ({ error }) =>
    httpErrorStatus(error) === 400 &&
    (UNREADABLE_BODY.test(textOf(error, 'type')) ||
      BROKEN_COMPRESSION.test(textOf(error, 'code'))) &&
    new MalformedBody(),
  payloadTooLarge: ({ error }) =>
    httpErrorStatus(error) === 413 &&
    OVERSIZED_BODY.test(textOf(error, 'type')) &&
    new PayloadTooLarge(),
  unsupportedEncoding: ({ error, req }) =>
    httpErrorStatus(error) === 415 &&
    textOf(error, 'type').endsWith('.unsupported') &&
    new StatusError(415, 'That charset or compression is not read here. Send plain UTF-8.', {
      headers:
        textOf(error, 'type') === 'encoding.unsupported'
          ? { 'Accept-Encoding': codingsOf(error, req) }
          : undefined,
    }),
} satisfies Record<string, Translation>;

/** The compressions that body-parser reads. With `inflate: false`, its message quotes no coding. */
function codingsOf(error: Error, { app }: Request): string {
  if (!messageOf(error).includes('"')) return 'identity';
  return isExpress4(app) ? 'gzip, deflate' : 'gzip, deflate, br';
}

/** The `http-errors` shape, which is made for no other purpose than to be answered with. */
export const httpError: Translation = ({ error }) => {
  const status = httpErrorStatus(error);
  if (status === undefined) return false;
  const headers = memberOf(error, 'headers') as ResponseHeaders | undefined;
  return new StatusError(
    status,
    memberOf(error, 'expose') === true ? messageOf(error) : undefined,
    { headers },
  );
};

export function httpErrorStatus(error: Error): number | undefined {
  const status = memberOf(error, 'status');
  const hasShape =
    typeof memberOf(error, 'expose') === 'boolean' && memberOf(error, 'statusCode') === status;
  return hasShape && isErrorStatus(status) ? status : undefined;
}
