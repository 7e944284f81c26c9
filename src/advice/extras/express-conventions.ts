import { memberOf, NonError, textOf } from '../errors/causes.js';
import { isErrorStatus, StatusError, type ResponseHeaders } from '../errors/fault.js';
import { httpErrorStatus, type Translation } from '../resolve/translations.js';
import { fieldErrorsIn, reportsAnotherService } from './foreign-shapes.js';

/** The status that Express's own final handler would answer with, unless it is another service's. */
export const conventionalStatus: Translation = ({ error, req: { res }, isThrown }) => {
  const thrown = error instanceof NonError ? error.value : error;
  const own =
    httpErrorStatus(error) ??
    (isThrown && !reportsAnotherService(thrown)
      ? [memberOf(thrown, 'status'), memberOf(thrown, 'statusCode')].find(isErrorStatus)
      : undefined);
  if (own === undefined) {
    const set = isThrown && !res?.headersSent && res?.statusCode;
    return isErrorStatus(set) && new StatusError(set);
  }

  const headers = memberOf(thrown, 'headers');
  const options = {
    headers: typeof headers === 'object' ? (headers as ResponseHeaders) : undefined,
  };
  // A status alone does not show that the words were written for a client.
  if (own >= 500 || memberOf(thrown, 'expose') !== true)
    return new StatusError(own, undefined, options);
  return new StatusError(own, textOf(thrown, 'message'), {
    ...options,
    code: textOf(thrown, 'code') || undefined,
    errors: fieldErrorsIn(memberOf(thrown, 'errors')),
  });
};
