// Express tells nobody when a request enters or leaves a router, so this wraps the router's `handle`.
// Middleware at the router's end would miss the routes that are added after it.
import type { IRouter, NextFunction, Request, Response } from 'express';

interface Dispatcher {
  handle(req: Request, res: Response, done: NextFunction): void;
}

/** Calls `onEnter` for each request. The function that it returns is called if the request leaves. */
export function aroundRouter(
  router: IRouter,
  onEnter: (req: Request) => (error: unknown) => void,
): void {
  const dispatcher = router as unknown as Dispatcher;
  const handle = dispatcher.handle.bind(router);
  dispatcher.handle = (req, res, done) => {
    const onLeave = onEnter(req);
    handle(req, res, (error?: unknown) => {
      onLeave(error);
      done(error);
    });
  };
}
