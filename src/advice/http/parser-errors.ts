import { IncomingMessage, ServerResponse, type Server } from 'node:http';
import type { Socket } from 'node:net';
import type { Express, Response } from 'express';
import { memberOf } from '../errors/causes.js';
import { kernelOf, refuse } from './interrupts.js';
import { stateOf } from './request-state.js';
import { LINGER_MS } from './send.js';

const HANG_UPS = new Set<unknown>(['ECONNRESET', 'EPIPE', 'HPE_INVALID_EOF_STATE']);
const REQUEST_LINE = /^([A-Z]{3,10}) (\/[\w/.~%-]{0,1000})(?:\?\S*)? HTTP\/1/;
const ORIGIN = /\r\norigin: *([!-~]+)\r\n/i;
const REQUEST_ID = /\r\nx-request-id: *(\S+)\r\n/i;

/** Sends what Node's parser rejects through the app, to be answered and logged like any error. */
export function answerParserErrors(server: Server, app: Express): void {
  const latestResponse = new WeakMap<Socket, ServerResponse>();
  const refused = new WeakSet<Socket>();

  function onParserError(error: Error, socket: Socket): void {
    if (!socket.writable || HANG_UPS.has(memberOf(error, 'code'))) {
      socket.destroy();
      return;
    }
    // The parser repeats its error for each further chunk.
    if (refused.has(socket)) return;
    refused.add(socket);

    const res = latestResponse.get(socket);
    const answer = (): void => {
      refuse(app, ...standIn(error, socket), error);
    };
    if (res && !res.req.complete) failBody(app, res, error);
    else if (res && !res.writableFinished) res.once('close', answer);
    else answer();
  }

  server.prependListener('request', (req, res) => latestResponse.set(req.socket, res));
  server.on('clientError', onParserError);
  server.on('connect', (_req, socket: Socket) => {
    // Node has let go of this socket, and an error with no listener would end the process.
    socket.on('error', () => socket.destroy()).resume();
    onParserError(new Error('This server is not a proxy.'), socket);
  });
}

/** The headers were good, so the request is already in the app and fails there. */
function failBody(app: Express, res: ServerResponse, error: Error): void {
  const state = stateOf(res.req);
  const interrupt = kernelOf(app);
  if (res.headersSent || !interrupt) {
    res.req.socket.destroySoon();
    return;
  }
  state.parserError = error;
  res.setHeader('Connection', 'close');
  interrupt(error, res as Response);
}

/** A request and response to stand for the ones that Node never made. */
function standIn(error: Error, socket: Socket): [IncomingMessage, ServerResponse] {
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
    // Half-closed first: closing on unread data would reset the connection and lose the answer.
    socket.end();
    setTimeout(() => socket.destroy(), LINGER_MS).unref();
  });
  return [req, res];
}
