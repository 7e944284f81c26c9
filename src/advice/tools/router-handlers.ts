import type { IRouter } from 'express';
import { aroundRouter } from '../express-internals/dispatch.js';
import { Handlers } from '../handlers/handlers.js';
import { stateOf } from '../http/request-state.js';
import { createScope } from '../resolve/scope.js';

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

  aroundRouter(router, (req) => {
    const state = stateOf(req);
    const outer = state.routerScopes ?? [];
    const scopes = [scope, ...outer];
    state.routerScopes = scopes;
    return (error) => {
      if (error && state.leftRouter?.error !== error) state.leftRouter = { error, scopes };
      state.routerScopes = outer;
    };
  });
  return router;
}
