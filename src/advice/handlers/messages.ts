import type { ErrorDetails } from '../error-details.js';

/** What a message function is asked to put in another language: the error's own message, or a field error's. */
export interface MessageSubject {
  /** The original words. */
  readonly message: string;
  readonly field?: string;
  readonly details: ErrorDetails;
  readonly error: Error;
}

/**
 * Words by language tag, and then by an error's code, a field error's `field.code` or `code`, a
 * status, or a `page.` key of the built-in page. A function that gives nothing keeps the original.
 *
 * @example
 * { de: { SOLD_OUT: 'Ausverkauft.', required: ({ field }) => `${field} fehlt.` } }
 */
export type Messages = Readonly<
  Record<
    string,
    Readonly<Record<string, string | ((subject: MessageSubject) => string | undefined)>>
  >
>;
