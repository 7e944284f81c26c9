// Requests that Node refuses. The app's kernel answers them, and none of its routes or middleware run.
// If the app has no kernel that can be found, each gets the answer that Node would give.
import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Express, Response } from 'express';
import { memberOf } from '../errors/members.js';
import { ExpectationFailed } from '../errors/request-errors.js';
import { asExpressResponse } from '../express-internals/prototypes.js';
import { middlewareOf } from '../express-internals/routes.js';
import { kernelAmong, type KernelMark } from './kernel-mark.js';
import { linger, requestTimeoutOf } from './linger.js';

const HANG_UPS = new Set<unknown>(['ECONNRESET', 'EPIPE', 'HPE_INVALID_EOF_STATE']);
const REQUEST_LINE = /^([A-Z]{3,10}) (\/[\w/.~%-]{0,1000})(?:\?\S*)? HTTP\/1/;
const ORIGIN = /\r\norigin: *([!-~]+)\r\n/i;
const REQUEST_ID = /\r\nx-request-id: *(\S+)\r\n/i;

export class Refusals {
  readonly #latestResponse = new WeakMap<Socket, ServerResponse>();
  readonly #refused = new WeakSet<Socket>();

  constructor(
    private readonly app: Express,
    private readonly options: { readonly requiresHost: boolean },
  ) {}

  /** After a parser error, Node would close the connection. We keep it open only to send our answer. */
  hasRefused(socket: Socket): boolean {
    return this.#refused.has(socket);
  }

  /** Says whether a request may go on to the app. If not, it has been answered. */
  admit(res: ServerResponse): boolean {
    const { req } = res;
    this.#latestResponse.set(req.socket, res);
    if (this.options.requiresHost && req.httpVersion === '1.1' && req.headers.host === undefined) {
      res.setHeader('Connection', 'close');
      this.#refuse(res, new Error('The request has no Host header.'), 400);
      return false;
    }
    if (hasPath(this.app, req) || !this.#kernel) return true;
    // Express would skip all middleware for it, and send a page of its own.
    req.url = '/';
    this.#refuse(res, new Error('The request target is not an address.'), 400);
    return false;
  }

  refuseExpectation(res: ServerResponse): void {
    this.#refuse(res, new ExpectationFailed(), 417);
  }

  refuseTunnel(socket: Socket): void {
    // Node has let go of this socket, and an error with no listener would end the process.
    socket.on('error', () => socket.destroy()).resume();
    if (!this.onParserError(new Error('This server is not a proxy.'), socket)) socket.destroy();
  }

  /** Says whether the kernel has taken the error on. */
  onParserError(error: Error, socket: Socket): boolean {
    const kernel = this.#kernel;
    if (!kernel) return false;
    const hasHungUp = HANG_UPS.has(memberOf(error, 'code'));
    // The parser repeats its error for each further chunk.
    if (this.#refused.has(socket) && !hasHungUp) return true;
    if (!socket.writable || hasHungUp) {
      socket.destroy();
      return true;
    }
    this.#refused.add(socket);

    const earlier = this.#latestResponse.get(socket);
    const answer = (): void => {
      if (socket.writable)
        kernel.refuse(error, asExpressResponse(this.app, standIn(error, socket)));
    };
    if (earlier && !earlier.req.complete) refuseBody(kernel, earlier, error, socket);
    else if (earlier && !earlier.destroyed) earlier.once('close', answer);
    else answer();
    return true;
  }

  get #kernel(): KernelMark | undefined {
    return kernelAmong(middlewareOf(this.app));
  }

  #refuse(res: ServerResponse, error: Error, bareStatus: number): void {
    const kernel = this.#kernel;
    if (kernel) kernel.refuse(error, asExpressResponse(this.app, res));
    else res.writeHead(bareStatus).end();
  }
}

function hasPath(app: Express, req: IncomingMessage): boolean {
  try {
    return Boolean(Reflect.get(app.request, 'path', req));
  } catch {
    return false;
  }
}

/** The headers were good, so the request is in the app already. As under Node, its body never ends. */
function refuseBody(kernel: KernelMark, res: ServerResponse, error: Error, socket: Socket): void {
  const { req } = res;
  req.push = (): boolean => true;
  socket.once('close', () =>
    req.destroy(Object.assign(new Error('aborted'), { code: 'ECONNRESET' })),
  );
  // Without `req.res`, a listener other than the app has taken the request.
  if (res.headersSent || !('res' in req)) {
    socket.destroySoon();
    return;
  }
  res.setHeader('Connection', 'close');
  kernel.refuseBody(error, res as Response);
}

/** A response, with its request, to stand for the ones that Node never made. */
function standIn(error: Error, socket: Socket): ServerResponse {
  const packet = memberOf(error, 'rawPacket');
  const start = Buffer.isBuffer(packet) ? packet.toString('latin1') : '';
  const [, method = 'GET', url = '/'] = REQUEST_LINE.exec(start) ?? [];
  const req = Object.assign(new IncomingMessage(socket), { method, url, complete: true });
  req.headers['x-request-id'] = REQUEST_ID.exec(start)?.[1];
  req.headers.origin = ORIGIN.exec(start)?.[1];

  const res = new ServerResponse(req);
  res.shouldKeepAlive = false;
  res.assignSocket(socket);
  res.on('finish', () => {
    socket.end();
    const hasHadItsTime = memberOf(error, 'code') === 'ERR_HTTP_REQUEST_TIMEOUT';
    linger(socket, hasHadItsTime ? 0 : requestTimeoutOf(socket), () => socket.destroy());
  });
  return res;
}
