import { randomUUID } from 'node:crypto';
import type { Request, Response } from 'express';
import {
  defaultStatusOf,
  type Answer,
  type Format,
  type Handler,
  type RouteOptions,
} from '../advice/index.js';
import { FormSuperseded, IdempotencyKeyInUse } from '../errors/controller.errors.js';
import { EditConflict } from '../errors/service.errors.js';
import { hasParsedMultipart, type Values } from './binding/url-encoded.js';
import { submissionToShow } from './writes/echo.js';
import { mergeWithStored } from './writes/merge.js';
import { readers, storedFor, type ReadCreated, type ReadStored } from './writes/stored.js';
import { earlierSaveOf } from './writes/submission.js';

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

/**
 * Under an error's usual `no-store`, Back would show the browser's "Document Expired" instead of the form.
 * Where the app itself has asked for `no-store`, it may be for what was typed, so that stays.
 */
function keptForBack(req: Request, format: Format): Answer['headers'] {
  const isForbidden = /no-store/i.test(String(req.res?.getHeader('Cache-Control')));
  return format === 'page' && !isForbidden ? { 'Cache-Control': 'private, no-cache' } : undefined;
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
  return async function showFormAgain(error, { req, format }): Promise<Answer | undefined> {
    const sent = submissionToShow(req);
    if (!sent) return undefined;
    // The visitor has now been warned, so this copy becomes a form of its own.
    const values = error instanceof FormSuperseded ? { ...sent, _key: randomUUID() } : sent;
    const earlierSave = earlierSaveOf(req);
    const model = {
      id: req.params.id,
      values,
      earlierSave,
      isOutcomeUnknown: await isOutcomeUnknown(error, req),
      // Files are not merged, so a conflict page cannot say that nothing clashes.
      mayHaveFiles: hasParsedMultipart(req),
    };
    const stored = error instanceof EditConflict && (await storedFor(req));
    const merge = stored && mergeWithStored(values, stored, earlierSave?.changed ?? []);
    // The `merge` partial takes its field out of this, and the end of the form asks about the rest.
    const unasked = new Set(merge ? merge.contested : []);
    const headers = keptForBack(req, format);
    return { view, headers, model: { ...model, stored, sent, ...merge, unasked } };
  };
}

/** For a form that is only a button. A conflict shows what is stored, and an unknown outcome offers a retry. */
export function askAgain(view: string, verb: string, readStored: ReadStored): RouteOptions {
  return {
    handlers: (route) =>
      route
        .on(EditConflict, async function showWhatChanged(_error, { req, format }) {
          const model = { id: req.params.id, verb, stored: await readStored(req) };
          return { view, headers: keptForBack(req, format), model };
        })
        .on(FormSuperseded, function offerAsNewForm(_error, { req }) {
          const sent = submissionToShow(req);
          const model = {
            values: { ...sent, _key: randomUUID() },
            earlierSave: earlierSaveOf(req),
          };
          return sent && { view: 'superseded', model };
        })
        .otherwise(async function offerRetry(error, { req }) {
          const values = submissionToShow(req);
          return values && (await isOutcomeUnknown(error, req))
            ? { view: 'unsure', model: { values } }
            : undefined;
        }),
  };
}
