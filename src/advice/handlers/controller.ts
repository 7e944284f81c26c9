import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { Handlers } from './handlers.js';

/** The HTTP methods that a controller's routes can have. */
export type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

/** Answers the request or throws. It never builds an error response. */
export type Action = (req: Request, res: Response) => unknown;

/** An action may also take `next`, which works as in Express. */
export type Middleware = (req: Request, res: Response, next: NextFunction) => unknown;

/** What belongs to one route alone. */
export interface RouteOptions {
  /** Middleware to run first. Its errors meet the same handlers as the action's. */
  readonly use?: readonly RequestHandler[];
  /** Adds the handlers that belong to this route alone. */
  readonly handlers?: (route: Handlers) => unknown;
}

/** One route of a controller, as `routeOf` gives it. */
export interface Route {
  readonly method: Method;
  /** The whole pattern, prefix included. */
  readonly path: string;
  readonly controller: Controller;
  readonly handlers: Handlers;
  readonly use: readonly RequestHandler[];
  readonly action: Action;
}

export interface Stereotype {
  readonly prefix?: string;
  readonly tags?: readonly string[];
}

export interface ControllerOptions extends Stereotype {
  readonly name: string;
  /** A base whose handlers and tags this controller inherits. Its routes are not inherited. */
  readonly extends?: Controller;
}

/** What `controller` returns. Add routes with `get`, `post` and so on, and handlers with `on`. */
export class Controller extends Handlers {
  readonly routes: Route[] = [];
  readonly tags: readonly string[];
  /** This controller, then its bases. */
  readonly lineage: readonly Controller[];
  readonly #prefix: string;

  constructor({ name, prefix = '', tags = [], extends: base }: ControllerOptions) {
    super(name);
    this.#prefix = prefix;
    this.tags = [...tags, ...(base?.tags ?? [])];
    this.lineage = [this, ...(base?.lineage ?? [])];
  }

  get(path: string, action: Middleware, options?: RouteOptions): this {
    return this.route('get', path, action, options);
  }

  post(path: string, action: Middleware, options?: RouteOptions): this {
    return this.route('post', path, action, options);
  }

  put(path: string, action: Middleware, options?: RouteOptions): this {
    return this.route('put', path, action, options);
  }

  patch(path: string, action: Middleware, options?: RouteOptions): this {
    return this.route('patch', path, action, options);
  }

  delete(path: string, action: Middleware, options?: RouteOptions): this {
    return this.route('delete', path, action, options);
  }

  route(method: Method, subpath: string, action: Middleware, options: RouteOptions = {}): this {
    this.assertOpen();
    const path = joinPaths(this.#prefix, subpath);
    const handlers = new Handlers(`${method.toUpperCase()} ${path}`);
    options.handlers?.(handlers);
    const { use = [] } = options;
    this.routes.push({ method, path, controller: this, handlers, use, action: action as Action });
    return this;
  }
}

function joinPaths(...parts: readonly string[]): string {
  const segments = parts.flatMap((part) => part.split('/'));
  return `/${segments.filter((segment) => segment !== '').join('/')}`;
}

/**
 * Routes that share a prefix, tags and error handlers.
 *
 * @example
 * const orders = controller({ name: 'orders', prefix: '/orders' })
 *   .on(SoldOut, { status: 409 })
 *   .post('/', async (req, res) => res.json(await shop.order(req.body)));
 */
export function controller(options: ControllerOptions): Controller {
  return new Controller(options);
}

/**
 * A preset for controllers of one kind, which advices then select by prefix or tag.
 *
 * @example
 * const restController = stereotype({ prefix: '/api', tags: ['api'] });
 * restController({ name: 'orders', prefix: '/orders' });
 */
export function stereotype(preset: Stereotype): (options: ControllerOptions) => Controller {
  return (options) =>
    controller({
      ...options,
      prefix: joinPaths(preset.prefix ?? '', options.prefix ?? ''),
      tags: [...(preset.tags ?? []), ...(options.tags ?? [])],
    });
}
