import type { IRouter, NextFunction, Request, Response } from 'express';
import { Handlers } from '../handlers/handlers.js';
import { stateOf } from '../http/request-state.js';
import { createScope } from '../resolve/scope.js';

interface Dispatcher {
  handle(req: Request, res: Response, done: NextFunction): void;
}

/**
 * Gives an ordinary router handlers of its own, which are asked where a controller's would be. It
 * returns the same router. `name` is for explanations and the log.
 *
 * @example
 * app.use('/orders', withHandlers(orders, (own) => own.on(SoldOut, { status: 409 })));
 */
export function withHandlers<R extends IRouter>(
  router: R,
  add: (own: Handlers) => unknown,
  name = 'router',
): R {
  const handlers = new Handlers(name);
  add(handlers);
  const scope = createScope('controller', [handlers]);

  // Around the router, not at its end, so that routes which are added later are covered too.
  const dispatcher = router as unknown as Dispatcher;
  const handle = dispatcher.handle.bind(router);
  dispatcher.handle = (req, res, done) => {
    const state = stateOf(req);
    const outer = state.routerScopes ?? [];
    state.routerScopes = [scope, ...outer];
    handle(req, res, (error?: unknown) => {
      if (error && state.leftRouter?.error !== error)
        state.leftRouter = { error, scopes: [scope, ...outer] };
      state.routerScopes = outer;
      done(error);
    });
  };
  return router;
}
