import {
  advice,
  memberOf,
  type Advice,
  type Model,
  type TranslationOverrides,
} from '../advice/index.js';
import { PreconditionFailed } from './controller.errors.js';
import { DataAccessError, DatabaseUnavailable } from './dao.errors.js';
import { BusinessRuleViolated, Conflict, EditConflict } from './service.errors.js';

/**
 * The app's one global advice. Errors declare their own status, code and message, and the kernel
 * answers the rest with 500, so all that is left is to choose pages.
 */
export function globalAdvice(model: Model): Advice {
  return advice({ name: 'global', model, binding: { trim: true } })
    .on([BusinessRuleViolated, Conflict], { view: 'business' })
    .on(DataAccessError, { view: 'database' })
    .on(DatabaseUnavailable, { view: 'unavailable' });
}

/** A service throws one error for a stale version. The API's clients gave theirs in If-Match. */
export function apiAdvice(): Advice {
  const { status, code, message } = PreconditionFailed.declares;
  const answer = { status, code, message, view: 'business' };
  return advice({ name: 'api', appliesTo: { tags: ['api'] } }).on(EditConflict, answer);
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
