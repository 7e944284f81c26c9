import type { ErrorDetails } from '../handlers/answer.js';
import type { Messages, MessageSubject } from '../handlers/messages.js';
import type { RenderInput } from '../handlers/renderer.js';
import type { Render } from '../render/render.js';
import { addHeaders } from './add-headers.js';

type Translate = (keys: readonly string[], subject?: Partial<MessageSubject>) => string | undefined;

/** Only the response is translated. Reporters keep the original words. */
export function withLanguages(
  render: Render,
  everywhere: Messages | undefined,
  original: string,
): Render {
  return (input, format, rules) => {
    const tables = [everywhere, ...rules.options.map(({ messages }) => messages)].filter(
      (table) => table !== undefined,
    );
    if (tables.length === 0) return render(input, format, rules);

    const chosen = input.req.acceptsLanguages(original, ...tables.flatMap(Object.keys)) || original;
    // `de-CH` needs only the words that differ from those of `de`.
    const tags = [chosen.replace(/-.*/, ''), chosen];
    const words = new Map(
      tags.flatMap((tag) => tables.flatMap((table) => Object.entries(table[tag] ?? {}))),
    );
    const translate: Translate = (keys, subject) => {
      const found = keys.map((key) => words.get(key)).find((entry) => entry !== undefined);
      if (typeof found !== 'function') return found;
      return found({
        message: input.details.message,
        details: input.details,
        error: input.chain[0],
        ...subject,
      });
    };

    const details = translated(input, translate);
    // With no words for this error in the reader's language, the response is not in it.
    const tag = details ? chosen : original;
    const language = { tag, words: (key: string) => (details ? translate([key]) : undefined) };
    const rendered = render(
      { ...input, details: details ?? input.details, language },
      format,
      rules,
    );
    return addHeaders(rendered, { 'Content-Language': tag, Vary: 'Accept-Language' });
  };
}

/** Gives nothing if neither the message nor any field error has a translation. */
function translated(
  { details, verdict }: RenderInput,
  translate: Translate,
): ErrorDetails | undefined {
  const fields = details.errors?.map(({ field, code, message }) =>
    translate([`${field}.${code}`, code], { field, message }),
  );
  // A real message that `includeMessage` has revealed says more than any translation of its code.
  const isRevealed = details.message !== verdict.message;
  const repeatedField =
    details.errors?.findIndex(({ message }) => message === details.message) ?? -1;
  const message = isRevealed ? undefined : (translate([details.code]) ?? fields?.[repeatedField]);
  if (message === undefined && !fields?.some(Boolean)) return undefined;
  return {
    ...details,
    error: translate([String(details.status)], { message: details.error }) ?? details.error,
    message: message ?? details.message,
    errors: details.errors?.map((error, index) => ({
      ...error,
      message: fields?.[index] ?? error.message,
    })),
  };
}
