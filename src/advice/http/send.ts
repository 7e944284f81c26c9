import { finished } from 'node:stream';
import type { Request, Response } from 'express';
import { memberOf } from '../errors/members.js';
import type { FullAnswer } from '../handlers/answer.js';
import type { Rendered } from '../handlers/renderer.js';
import { reasonPhrase } from '../resolve/full-answer.js';
import { linger, requestTimeoutOf } from './linger.js';
import { requestIdOf } from './request-state.js';

const STALE_HEADERS = new Set([
  'etag',
  'last-modified',
  'expires',
  'location',
  'transfer-encoding',
  'trailer',
  'surrogate-control',
]);

/** Whether a header describes the body that the failed action meant to send. */
function isStale(name: string): boolean {
  if (name.startsWith('content-')) return !name.startsWith('content-security-policy');
  return STALE_HEADERS.has(name) || name.endsWith('-cache-control');
}

/** express-ws runs a live WebSocket through the app with a dummy response. An error status closes it. */
export function isWebSocket({ req, socket }: Response): boolean {
  return !socket && Reflect.get(req, 'upgrade') === true;
}

/** Node clears `req.socket` when a route stops reading the body early. A pipelined request then has only `client`. */
export function socketOf({ req, socket }: Response): Request['socket'] {
  return (memberOf(req, 'socket') ?? socket ?? memberOf(req, 'client')) as Request['socket'];
}

/** For Express's getters, such as `req.ip`, which handlers and reporters use. */
export function restoreSocket(res: Response): void {
  if (memberOf(res.req, 'socket') === null) res.req.socket = socketOf(res);
}

export function hasClosed(res: Response): boolean {
  return res.destroyed || socketOf(res).destroyed;
}

export function hasBody({ headers }: Request): boolean {
  return Boolean(headers['content-length'] ?? headers['transfer-encoding']);
}

export function send(req: Request, res: Response, answer: FullAnswer, rendered: Rendered): void {
  for (const name of res.getHeaderNames()) {
    if (isStale(name)) res.removeHeader(name);
  }
  res.setHeader('Cache-Control', 'no-store');
  res.setHeader('X-Content-Type-Options', 'nosniff');
  // HTTP/2 has neither a Connection header nor a reason phrase, and Node warns of both.
  const isHttp2 = req.httpVersionMajor === 2;
  for (const [name, value] of Object.entries(answer.headers ?? {})) {
    if (!isHttp2 || !/^connection$/i.test(name)) res.setHeader(name, value);
  }
  res.vary('Accept, X-Requested-With');
  for (const [name, value] of Object.entries(rendered.headers ?? {})) {
    if (/^vary$/i.test(name)) res.vary(String(value));
    else if (/^set-cookie$/i.test(name)) res.appendHeader(name, value);
    else res.setHeader(name, value);
  }
  res.setHeader('X-Request-Id', requestIdOf(req));
  if (rendered.type) res.setHeader('Content-Type', rendered.type);
  res.statusCode = rendered.statusInstead ?? answer.status;
  if (!isHttp2) res.statusMessage = reasonPhrase(res.statusCode);
  if (res.statusCode !== 204) res.setHeader('Content-Length', Buffer.byteLength(rendered.body));

  // A request with no body is not marked complete until its first turn is over.
  if (req.complete || !hasBody(req)) res.end(rendered.body);
  else sendDuringUpload(req, res, rendered.body);
}

/** Answers at once and discards the rest of the upload. */
function sendDuringUpload(req: Request, res: Response, body: string): void {
  req.unpipe().resume();
  // The rest of an abandoned body cannot be read, and would block the connection's next request.
  if (req.destroyed) res.shouldKeepAlive = false;
  if (res.shouldKeepAlive || res.getHeader('Connection') === 'close') {
    res.end(body);
    return;
  }
  const end = res.end.bind(res);
  const socket = socketOf(res);
  // Under HTTP/2 the socket carries other requests too, so its bytes say nothing of this upload.
  const watch = linger(socket, req.httpVersionMajor === 2 ? 0 : requestTimeoutOf(socket), end);
  res.write(body);
  finished(req, () => {
    clearInterval(watch);
    end();
  });
}

/** Ends a response that has begun, so that its truncated body cannot pass for a whole one. */
export function cut(req: Request, res: Response): void {
  const socket = socketOf(res);
  // HTTP/1.0 ends a good body by closing, so only a reset says otherwise. It needs plain TCP.
  const needsReset = req.httpVersion === '1.0' && socket.remotePort && !('encrypted' in socket);
  if (needsReset) socket.resetAndDestroy();
  else res.destroy();
}
