import type { Request, RequestHandler } from 'express';
import { requestIdOf } from '../advice/index.js';
import { isWrite } from './guards.js';

/** For the `select` partial. */
type Option = readonly [value: string | number | bigint, label: string];

/**
 * Middleware that gives a form's template the options of a `select`, under `name`. Use it on the routes that
 * show the form, and on those that it posts to, since it may come back from there.
 *
 * @example
 * const use = [loadOptions('authors', async () => (await authors.list()).map(({ id, name }) => [id, name]))];
 */
export function loadOptions(
  name: string,
  load: (req: Request) => Promise<readonly Option[]>,
): RequestHandler {
  return async (req, res, next) => {
    try {
      res.locals[name] = await load(req);
    } catch (err) {
      if (!isWrite(req.method)) throw err;
      // The form has not been read yet, so a failure here would cost the visitor their text.
      req.log.warn(
        { requestId: requestIdOf(req), err },
        `The options "${name}" could not be loaded`,
      );
      res.locals[name] = [];
    }
    next();
  };
}
