import http from 'node:http';
import type { Socket } from 'node:net';
import type { Express, Request } from 'express';
import { expressClasses } from '../express-internals/prototypes.js';
import { refuse } from './interrupts.js';
import { answerParserErrors } from './parser-errors.js';

/** The options of `createServer`. */
export interface ServerOptions {
  /** How long a client may take to send its headers. Default: 60 seconds. */
  readonly timeoutMs?: number;
}

/**
 * Like `http.createServer(app)`, but what Node would refuse by itself goes through the kernel.
 *
 * @example
 * createServer(app).listen(3000);
 */
export function createServer(
  app: Express,
  { timeoutMs = 60_000 }: ServerOptions = {},
): http.Server {
  const server = http.createServer({
    ...expressClasses(app),
    headersTimeout: timeoutMs,
    // Later than the kernel's own deadline: this only ends uploads that were answered early.
    requestTimeout: 3 * timeoutMs,
    connectionsCheckingInterval: Math.min(1000, Math.ceil(timeoutMs / 4)),
    requireHostHeader: false,
  });

  const listener = (req: http.IncomingMessage, res: http.ServerResponse): void => {
    // The rest of a request that was already refused as too slow. It must not take effect now.
    if (req.socket.writableEnded) {
      req.socket.destroy();
      return;
    }
    if (!res.socket) closeIfAbandoned(res, req.socket);
    if (!hasPath(req as Request)) {
      req.url = '/';
      refuse(app, req, res, new Error('The request target is not an address.'));
    } else if (req.httpVersion === '1.1' && req.headers.host === undefined) {
      refuse(app, req, res, new Error('The request has no Host header.'));
    } else app(req, res);
  };
  server.on('request', listener);
  // HTTP lets a server ignore an unknown Expect header. Node would send a bare 417.
  server.on('checkExpectation', (req, res) => server.emit('request', req, res));
  answerParserErrors(server, app);
  return server;
}

/** A pipelined response waits for its socket. If the client leaves first, Node never closes it. */
function closeIfAbandoned(res: http.ServerResponse, socket: Socket): void {
  const abandon = (): boolean => res.emit('close');
  socket.setMaxListeners(0).once('close', abandon);
  res.once('socket', () => socket.off('close', abandon));
}

/** Without a path, Express skips all middleware and sends a page of its own. */
function hasPath(req: Request): boolean {
  try {
    return Boolean(req.path);
  } catch {
    return false;
  }
}
