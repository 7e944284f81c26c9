import type { ErrorDetails } from '../error-details.js';
import type { ResponseHeaders } from '../errors/fault.js';
import type { Messages, MessageSubject } from '../handlers/messages.js';
import type { Rendered, RenderInput } from '../handlers/renderer.js';
import type { Rules } from '../resolve/rules.js';
import { chooseLanguage, fallbacksOf } from './negotiate.js';

const DEFAULT_LANGUAGE = 'en';

export interface LanguageOptions {
  /** Messages in other languages, chosen by `Accept-Language`. An advice's own come before these. */
  readonly messages?: Messages;
  /** The language of the original messages. Default: `en`. */
  readonly language?: string;
}

/** Gives the words for the first of these keys that the reader's language has. */
type LookUp = (keys: readonly string[], subject?: Partial<MessageSubject>) => string | undefined;

/** Only the response changes its language. Reporters keep the original words. */
export function inReadersLanguage(
  input: RenderInput,
  rules: Rules,
  { messages, language: original = DEFAULT_LANGUAGE }: LanguageOptions,
): RenderInput {
  const tables = [messages, ...rules.options.map((options) => options.messages)].filter(
    (table) => table !== undefined,
  );
  if (tables.length === 0) return input;

  const chosen = chooseLanguage(input.req, [original, ...tables.flatMap(Object.keys)]) ?? original;
  // `de-CH` needs only the words that differ from those of `de`. The more specific come last, and win.
  const words = new Map(
    fallbacksOf(chosen)
      .reverse()
      .flatMap((tag) =>
        tables
          .flatMap(Object.entries<Messages[string]>)
          .filter(([name]) => name.toLowerCase() === tag),
      )
      .flatMap(([, entries]) => Object.entries(entries)),
  );
  const lookUp: LookUp = (keys, subject) => {
    const found = keys.map((key) => words.get(key)).find((entry) => entry !== undefined);
    if (typeof found !== 'function') return found;
    const { details, chain } = input;
    return found({ message: details.message, details, error: chain[0], ...subject });
  };

  const details = localised(input, lookUp);
  if (!details) return { ...input, language: { tag: original, words: () => undefined } };
  return { ...input, details, language: { tag: chosen, words: (key) => lookUp([key]) } };
}

export function languageHeaders(
  { language }: RenderInput,
  { isFixed }: Rendered,
  { language: original = DEFAULT_LANGUAGE }: LanguageOptions,
): ResponseHeaders {
  if (!language) return {};
  return { 'Content-Language': isFixed ? original : language.tag, Vary: 'Accept-Language' };
}

/** Gives nothing if the language has no words for the message, nor for any field error. */
function localised({ details, verdict }: RenderInput, lookUp: LookUp): ErrorDetails | undefined {
  const fields = details.errors?.map(({ field, code, message }) =>
    lookUp([`${field}.${code}`, code], { field, message }),
  );
  // A real message that `includeMessage` has revealed says more than the fixed one for its code.
  const isRevealed = details.message !== verdict.message;
  const repeatedField =
    details.errors?.findIndex(({ message }) => message === details.message) ?? -1;
  const message = isRevealed ? undefined : (lookUp([details.code]) ?? fields?.[repeatedField]);
  if (message === undefined && !fields?.some(Boolean)) return undefined;
  return {
    ...details,
    error: lookUp([String(details.status)], { message: details.error }) ?? details.error,
    message: message ?? details.message,
    errors: details.errors?.map((error, index) => ({
      ...error,
      message: fields?.[index] ?? error.message,
    })),
  };
}
