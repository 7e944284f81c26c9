import { thrownValueOf } from '../errors/causes.js';
import { isErrorStatus, StatusError, type Fault, type ResponseHeaders } from '../errors/fault.js';
import { memberOf, textOf } from '../errors/members.js';
import { comesFromTemplate } from '../express-internals/templates.js';
import { markAsBug } from '../report.js';
import { StatusByConvention, type Foreign, type Translation } from '../resolve/translation.js';
import { httpError, httpErrorStatus } from './express-errors.js';
import { fieldErrorsIn } from './field-errors.js';
import { reportsAnotherService } from './other-services.js';

/** `createError(502, sdkError)` looks like ours, but keeps the status that the other service gave. */
export const ownHttpError: Translation = (foreign) =>
  !reportsAnotherService(foreign.error) && httpError(foreign);

export function statusOn(error: Error): number | undefined {
  const thrown = thrownValueOf(error);
  const status = [memberOf(thrown, 'status'), memberOf(thrown, 'statusCode')].find(isErrorStatus);
  return status && !reportsAnotherService(thrown) ? status : undefined;
}

/** The status that Express's own final handler would answer with, unless it is another service's. */
export function conventionalStatus(
  { error, req, isThrown }: Foreign,
  trustMessage: boolean,
): Fault | false {
  const own = isThrown || httpErrorStatus(error) ? statusOn(error) : undefined;
  if (own === undefined) {
    const set = isThrown && !req.res?.headersSent && req.res?.statusCode;
    if (!isErrorStatus(set)) return false;
    // `res.status(404).json(null.name)` keeps its 404, but somebody must hear of it.
    const isMistakeInCode = error instanceof TypeError || error instanceof ReferenceError;
    if (isMistakeInCode || comesFromTemplate(error, req)) markAsBug(error);
    return new StatusByConvention(set);
  }

  const thrown = thrownValueOf(error);
  const code = memberOf(thrown, 'code');
  const headers = memberOf(thrown, 'headers');
  const options = {
    headers: typeof headers === 'object' ? (headers as ResponseHeaders) : undefined,
  };
  // A status alone does not show that the words were written for a client.
  const expose = memberOf(thrown, 'expose');
  if (own >= 500 || expose !== true) {
    const isShown = own < 500 && trustMessage && expose === undefined;
    const Status = expose === undefined ? StatusByConvention : StatusError;
    return new Status(own, isShown ? textOf(thrown, 'message') : undefined, options);
  }
  return new StatusError(own, textOf(thrown, 'message'), {
    ...options,
    code: typeof code === 'number' ? String(code) : textOf(thrown, 'code') || undefined,
    errors: fieldErrorsIn(memberOf(thrown, 'errors'), { keepsMembers: true }),
  });
}
