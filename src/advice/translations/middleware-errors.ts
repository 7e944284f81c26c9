// What popular middleware throws, known by its shape. None of these packages is imported.
import { STATUS_CODES } from 'node:http';
import { isErrorStatus, StatusError, type Fault, type ResponseHeaders } from '../errors/fault.js';
import { memberOf, messageOf, textOf } from '../errors/members.js';
import { MalformedBody, PayloadTooLarge, ValidationFailed } from '../errors/request-errors.js';
import type { Translation } from '../resolve/translation.js';
import { fieldErrorsIn, listOf } from './field-errors.js';
import { reportsAnotherService } from './other-services.js';

const CHALLENGE = 'WWW-Authenticate';
const TOO_MUCH = /^LIMIT_(FILE_SIZE|FIELD_(KEY|VALUE)|\w+_COUNT)$/;
/** multer passes these on from busboy, as plain errors. */
const BROKEN_MULTIPART =
  /^(Multipart: Boundary not found|Unexpected end of (form|file)|Malformed (part header|content type))$/;

function withOwnStatus(
  error: Error,
  headers = memberOf(error, 'headers'),
  message = messageOf(error),
): Fault | false {
  const status = memberOf(error, 'status');
  if (!isErrorStatus(status) || reportsAnotherService(error)) return false;
  return new StatusError(status, message, {
    headers: headers as ResponseHeaders | undefined,
  });
}

export const MIDDLEWARE_TRANSLATIONS = {
  expressJwt: ({ error }) =>
    error.name === 'UnauthorizedError' &&
    memberOf(error, 'inner') !== undefined &&
    withOwnStatus(error, { [CHALLENGE]: 'Bearer' }),

  // It has already put its challenges on the response.
  passport: ({ error }) =>
    error.name === 'AuthenticationError' &&
    memberOf(error, 'expose') === undefined &&
    isReasonPhrase(error) &&
    withOwnStatus(error),

  oauth2Bearer: ({ error }) =>
    memberOf(error, 'expose') === undefined &&
    memberOf(error, 'statusCode') === memberOf(error, 'status') &&
    /^(Bearer|DPoP) /.test(textOf(memberOf(error, 'headers'), CHALLENGE)) &&
    withOwnStatus(error),

  openApiValidator({ error }) {
    const issues = listOf(error, 'errors');
    const hasShape =
      textOf(error, 'path') && textOf(issues[0], 'path') && Object.hasOwn(error, 'headers');
    if (!hasShape) return false;
    const status = memberOf(error, 'status');
    // These two repeat whatever a security handler threw, even a bug of its own.
    if (status === 401 || status === 403) return withOwnStatus(error, undefined, '');
    if (status !== 400) return withOwnStatus(error);
    const errors = issues.map((issue) => {
      const [, place = 'body', ...keys] = textOf(issue, 'path').split('/');
      const code = textOf(issue, 'errorCode').split('.')[0] || 'invalid';
      return { field: keys.join('.') || place, code, message: textOf(issue, 'message') };
    });
    return new ValidationFailed(errors, messageOf(error));
  },

  boom({ error }) {
    const output = memberOf(error, 'isBoom') === true && memberOf(error, 'output');
    const status = memberOf(output, 'statusCode');
    // hapi's HTTP client throws Boom errors too, with the response as their data.
    if (!isErrorStatus(status) || reportsAnotherService(memberOf(error, 'data'))) return false;
    const headers = memberOf(output, 'headers') as ResponseHeaders | undefined;
    return new StatusError(status, textOf(memberOf(output, 'payload'), 'message'), { headers });
  },

  multer({ error, req }) {
    if (error.name !== 'MulterError') {
      const isMultipart = /^multipart\//i.test(req.headers['content-type'] ?? '');
      return isMultipart && BROKEN_MULTIPART.test(messageOf(error)) && new MalformedBody();
    }
    const [code, message] = [textOf(error, 'code'), `${messageOf(error)}.`];
    const errors = [{ field: textOf(error, 'field') || 'body', code: code.toLowerCase(), message }];
    return TOO_MUCH.test(code)
      ? new PayloadTooLarge(message, { errors })
      : new ValidationFailed(errors);
  },

  celebrate({ error }) {
    const bySegment = memberOf(error, 'details');
    if (!(bySegment instanceof Map)) return false;
    const errors = [...(bySegment as Map<string, unknown>)].flatMap(([segment, joiError]) =>
      listOf(joiError, 'details').map((detail) => ({
        field: listOf(detail, 'path').map(String).join('.') || segment,
        code: textOf(detail, 'type').replace(/^any\./, ''),
        message: textOf(detail, 'message'),
      })),
    );
    return errors.length > 0 && new ValidationFailed(errors);
  },

  expressValidator: ({ error }) =>
    ['mapped', 'formatWith'].every((name) => typeof memberOf(error, name) === 'function') &&
    new ValidationFailed(fieldErrorsIn(listOf(error, 'errors'))),
} satisfies Record<string, Translation>;

/** Many classes have passport's name. Only its own says no more than the status does. */
function isReasonPhrase(error: Error): boolean {
  return messageOf(error) === STATUS_CODES[Number(memberOf(error, 'status'))];
}

/** Skips an error that is only a cause: the app has caught it, and thrown its own instead. */
export function unlessWrapped<Name extends string>(
  translations: Record<Name, Translation>,
): Record<Name, Translation> {
  const entries = Object.entries<Translation>(translations).map(
    ([name, translate]): [string, Translation] => [
      name,
      (foreign) => foreign.isThrown && translate(foreign),
    ],
  );
  return Object.fromEntries(entries) as Record<Name, Translation>;
}
