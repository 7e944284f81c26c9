import {
  advice,
  memberOf,
  type Advice,
  type Model,
  type TranslationOverrides,
} from '../advice/index.js';
import { PreconditionFailed } from './controller.errors.js';
import { DataAccessError, DatabaseUnavailable, StillReferenced } from './dao.errors.js';
import { BusinessRuleViolated, Conflict, EditConflict } from './service.errors.js';

/**
 * The app's global error handler. Errors declare their own status, code and message, and any other
 * is a 500, so all that is left here is to give some of them a page of their own.
 *
 * A program gets JSON whatever the `view`: `advice/render/negotiate.ts` makes that choice. An error with
 * no `view` gets `404.ejs`, `5xx.ejs` or `error.ejs`: `advice/render/views.ts` makes that one.
 *
 * [docs/one-error.md](../../docs/one-error.md) follows an error from the database to the response.
 */
export function globalAdvice(model: Model): Advice {
  return advice({ name: 'global', model, binding: { trim: true } })
    .on([BusinessRuleViolated, Conflict, StillReferenced], { view: 'business' })
    .on(DataAccessError, { view: 'database' })
    .on(DatabaseUnavailable, { view: 'unavailable' });
}

const EXCLUDED =
  'The current ETag is one that If-None-Match forbids, or that If-Match does not list.';

/** A service throws `EditConflict` for a wrong version. In the API, HTTP calls that 412. */
export function apiAdvice(): Advice {
  const { status, code, message } = PreconditionFailed.declares;
  return advice({ name: 'api', appliesTo: { tags: ['api'] } }).on(
    EditConflict,
    (_error, { req }) => ({
      status,
      code,
      message: req.get('If-None-Match') ? EXCLUDED : message,
      view: 'business',
    }),
  );
}

export const BODY_TOO_LARGE = 'The request body is over 1 MiB. Send less.';

/** The built-in translations for which this app has better words. */
export const translations: TranslationOverrides = {
  malformedUrl: () => ({
    message: 'The address has broken percent-encoding. Write a percent sign as %25.',
  }),
  // Middleware that you add, such as `express.json()`, has a limit of its own.
  payloadTooLarge: (error) =>
    memberOf(error, 'limit') === 1024 * 1024 ? { message: BODY_TOO_LARGE } : undefined,
};
