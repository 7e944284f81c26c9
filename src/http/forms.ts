import type { Request, Response } from 'express';
import { defaultStatusOf, type Answer, type Handler, type RouteOptions } from '../advice/index.js';
import { IdempotencyKeyInUse } from '../errors/controller.errors.js';
import { EditConflict } from '../errors/service.errors.js';
import { hasParsedMultipart, type Values } from './binding/url-encoded.js';
import { submissionToShow } from './writes/echo.js';
import { mergeWithStored } from './writes/merge.js';
import { readers, storedFor, type ReadCreated, type ReadStored } from './writes/stored.js';

export type { ReadCreated, ReadStored };

/**
 * Two tabs share one browser cache. On Back, a browser may take the other tab's newer copy of this page,
 * and refill it with this tab's old text. Saving that would undo the other tab's change unnoticed.
 * `Vary: *` keeps the page out of the cache. Unlike `no-store`, it still lets the browser keep the live
 * page for Back, and there the text and the version belong together.
 */
export function showEditForm(
  res: Response,
  view: string,
  id: bigint | string,
  values: Values,
): void {
  res.vary('*').render(view, { id, values });
}

/** After a 4xx we know that nothing was saved. After a 5xx, or while an earlier try still runs, we do not. */
async function isOutcomeUnknown(error: Error, req: Request): Promise<boolean> {
  return error instanceof IdempotencyKeyInUse || (await defaultStatusOf(req)) >= 500;
}

/**
 * For a form with fields. Any failure shows it again, with all that was typed, and a conflict merges
 * in what is stored. The status, message and field errors stay those of the error itself.
 */
export function backToForm(view: string, readStored: ReadStored): RouteOptions {
  return { handlers: (route) => readers.set(route.otherwise(showingAgain(view)), { readStored }) };
}

/**
 * `backToForm` for a form whose change ends in `seeCreated`. If the visitor deletes the new record,
 * goes Back and saves again, that is no repeat: the record is made again.
 */
export function backToNewForm(view: string, readCreated: ReadCreated): RouteOptions {
  return { handlers: (route) => readers.set(route.otherwise(showingAgain(view)), { readCreated }) };
}

function showingAgain(view: string): Handler {
  return async function showFormAgain(error, { req }): Promise<Answer | undefined> {
    const values = submissionToShow(req);
    if (!values) return undefined;
    const model = {
      id: req.params.id,
      values,
      isOutcomeUnknown: await isOutcomeUnknown(error, req),
      // Files are not merged, so a conflict page cannot say that nothing clashes.
      mayHaveFiles: hasParsedMultipart(req),
    };
    const stored = error instanceof EditConflict && (await storedFor(req));
    const merge = stored && mergeWithStored(values, stored, values._savedBefore);
    // The `merge` partial takes its field out of this, and the end of the form asks about the rest.
    const unasked = new Set(merge ? merge.contested : []);
    return { view, model: { ...model, stored, sent: values, ...merge, unasked } };
  };
}

/** For a form that is only a button. A conflict shows what is stored, and an unknown outcome offers a retry. */
export function askAgain(view: string, verb: string, readStored: ReadStored): RouteOptions {
  return {
    handlers: (route) =>
      route
        .on(EditConflict, async function showWhatChanged(_error, { req }) {
          return { view, model: { id: req.params.id, verb, stored: await readStored(req) } };
        })
        .otherwise(async function offerRetry(error, { req }) {
          const values = submissionToShow(req);
          return values && (await isOutcomeUnknown(error, req))
            ? { view: 'unsure', model: { values } }
            : undefined;
        }),
  };
}
