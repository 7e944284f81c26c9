import http from 'node:http';
import type { Socket } from 'node:net';
import type { Application, Express } from 'express';
import { expressClasses, restoreNodePrototypes } from '../express-internals/prototypes.js';
import { Refusals } from './refusals.js';

/** The options of `createServer`: all of Node's, and one more. */
export interface ServerOptions extends http.ServerOptions {
  /**
   * How long a client may take to send its headers. The whole request may take three times as long.
   * Without it, Node's limits hold: 60 seconds and 300.
   */
  readonly timeoutMs?: number;
}

/**
 * Like `http.createServer(options, app)`, but faster, and the kernel answers what Node refuses: broken
 * HTTP, oversized headers and slow clients. Such a request never enters the app.
 *
 * @example
 * createServer(app).listen(3000);
 */
export function createServer(
  application: Application,
  { timeoutMs, ...given }: ServerOptions = {},
): http.Server {
  // Every app has `request` and `response`, though only the type `Express` says so.
  const app = application as Express;
  const timeouts = timeoutMs !== undefined && {
    headersTimeout: timeoutMs,
    requestTimeout: 3 * timeoutMs,
    connectionsCheckingInterval: Math.min(1000, Math.ceil(timeoutMs / 4)),
  };
  return new Server(app, { ...expressClasses(app), ...timeouts, ...given });
}

/** The events whose arguments are a request and its response. */
const REQUEST_EVENTS = ['request', 'checkContinue', 'checkExpectation'];
/** Those with a request and its socket. */
const SOCKET_EVENTS = ['upgrade', 'connect', 'dropRequest'];

/** Overrides `emit`, so that it comes before every listener, even one that replaces the others. */
class Server extends http.Server {
  readonly #app: Express;
  readonly #refusals: Refusals;

  constructor(app: Express, options: http.ServerOptions) {
    // Node would answer a missing Host at once, with no event. `Refusals` makes that check instead.
    super({ ...options, requireHostHeader: false }, app);
    this.#app = app;
    this.#refusals = new Refusals(app, { requiresHost: options.requireHostHeader ?? true });

    // Node refuses these two unless someone listens. If the app listens too, they are the app's.
    this.on('checkExpectation', (_req, res) => {
      if (this.listenerCount('checkExpectation') === 1) this.#refusals.refuseExpectation(res);
    });
    this.on('connect', (_req, socket: Socket) => {
      if (this.listenerCount('connect') === 1) this.#refusals.refuseTunnel(socket);
    });
  }

  override emit(event: string, ...args: unknown[]): boolean {
    if (event === 'clientError') {
      // On `false`, Node sends its own bare answer.
      return (
        super.emit(event, ...args) || this.#refusals.onParserError(...(args as [Error, Socket]))
      );
    }
    const hasResponse = REQUEST_EVENTS.includes(event);
    if (!hasResponse && !SOCKET_EVENTS.includes(event)) return super.emit(event, ...args);

    const [req, res] = args as [http.IncomingMessage, http.ServerResponse];
    if (this.#refusals.hasRefused(req.socket)) return true;
    if (hasResponse && !this.#refusals.admit(res)) return true;
    const listeners = this.listeners(event);
    if (listeners.length > 1 || listeners[0] !== this.#app) restoreNodePrototypes(this.#app, args);
    return super.emit(event, ...args);
  }
}
