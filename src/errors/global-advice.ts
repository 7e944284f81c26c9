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
 * The app's one global advice. Errors declare their own status, code and message, and the kernel
 * answers the rest with 500, so all that is left is to choose pages.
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

/** The built-in translations for which this app has better words. */
export const translations: TranslationOverrides = {
  malformedUrl: () => ({
    message: 'The address has broken percent-encoding. Write a percent sign as %25.',
  }),
  // Middleware that you add, such as `express.json()`, has a limit of its own.
  payloadTooLarge: (error) =>
    memberOf(error, 'limit') === 1024 * 1024
      ? { message: 'The request body is over 1 MiB. Send less.' }
      : undefined,
};
