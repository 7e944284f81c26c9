// The bodies that the API reference shows for an error. No constructor of an owner's is run for them.
import type { OpenAPIRegistry } from '@asteasolutions/zod-to-openapi';
import { defaultAnswer, errorDetails, type ErrorDetails, type Fault } from '../../advice/index.js';
import type { CatalogueEntry } from '../../errors/catalogue.js';
import { commonExamples, EXAMPLE_TIME } from './schemas.js';

const REQUEST_ID = 'f979fcd4-2306-4fb6-8d8a-33f5dd3a0b8a';

/** `thrown` is an error with this code, where one is known. */
export function exampleDetails(entry: CatalogueEntry, path: string, thrown?: Fault): ErrorDetails {
  const { status, code, message, meaning } = entry;
  // A 5xx hides what its error says.
  const shown = status < 500 ? thrown : undefined;
  const general = status < 500 ? meaning : defaultAnswer(status).message;
  const details = errorDetails({
    timestamp: EXAMPLE_TIME,
    status,
    code,
    message: shown?.message ?? message ?? general,
    path,
    requestId: REQUEST_ID,
    errors: shown?.errors,
  });
  return { ...details, ...commonExamples };
}

/** Stores an example among the document's components, once, and gives a reference to it. */
export type ShareExample = (value: { readonly code: string }) => { $ref: string };

export function exampleStore(registry: OpenAPIRegistry): ShareExample {
  const references = new Map<string, { $ref: string }>();
  return (value) => {
    const text = JSON.stringify(value);
    // A code may have characters that the name of a component may not.
    const name = `${value.code.replace(/\W/g, '_')}.${references.size + 1}`;
    const reference =
      references.get(text) ?? registry.registerComponent('examples', name, { value }).ref;
    references.set(text, reference);
    return reference;
  };
}
