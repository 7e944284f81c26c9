import type { Request, Response } from 'express';
import { causeChain, Fault, type Answer, type RouteOptions } from '../advice/index.js';
import { IdempotencyKeyInUse } from '../errors/controller.errors.js';
import { EditConflict } from '../errors/service.errors.js';
import type { Values } from './binding/url-encoded.js';
import { submissionOf } from './writes/submission.js';

/** Reads what is stored now, as the values of its edit form. */
export type ReadStored = (req: Request) => Promise<Values>;

/**
 * On Back, a browser may take a page from its cache, where another tab's copy has replaced it, and
 * fill it with what was typed in this one. That would pass old text off as based on a newer version.
 * So the page is never reused, and its form is never refilled. Unlike `no-store`, `Vary: *` still
 * lets a browser keep the living page, whose text and version belong together.
 */
export function showEditForm(res: Response, view: string, id: bigint, values: Values): void {
  res.vary('*').render(view, { id, values });
}

/** Only a 4xx is a refusal. After anything else, this sending or an earlier one may have got through. */
function isOutcomeUnknown(error: Error): boolean {
  const status = causeChain(error)
    .map((link) => (link instanceof Fault ? link.declared?.status : undefined))
    .find(Boolean);
  return (status ?? 500) >= 500 || error instanceof IdempotencyKeyInUse;
}

/**
 * For a form with fields. Any failure shows it again, with all that was typed, and a conflict adds
 * what is stored. The status, message and field errors stay those of the error itself.
 */
export function backToForm(view: string, readStored: ReadStored): RouteOptions {
  async function showFormAgain(
    error: Error,
    { req }: { req: Request },
  ): Promise<Answer | undefined> {
    const values = submissionOf(req);
    if (!values) return undefined;
    const model = { id: req.params.id, values, isOutcomeUnknown: isOutcomeUnknown(error) };
    // Failing to read it must not cost the visitor their text.
    const stored = error instanceof EditConflict && (await readStored(req).catch(() => false));
    return { view, model: { ...model, stored } };
  }
  return { handlers: (route) => route.otherwise(showFormAgain) };
}

/** For a form that is only a button. A conflict shows what is stored, and a doubt offers a retry. */
export function askAgain(view: string, verb: string, readStored: ReadStored): RouteOptions {
  return {
    handlers: (route) =>
      route
        .on(EditConflict, async function showWhatChanged(_error, { req }) {
          return { view, model: { id: req.params.id, verb, stored: await readStored(req) } };
        })
        .otherwise(function offerRetry(error, { req }) {
          const values = submissionOf(req);
          return values && isOutcomeUnknown(error)
            ? { view: 'unsure', model: { values } }
            : undefined;
        }),
  };
}
