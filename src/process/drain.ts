// Stops a server without cutting an answer short.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import net, { type Socket } from 'node:net';

const SWEEP_MS = 50;
/** Tells of each request. A second listener for `request` would cost `createServer` its speed. */
const REQUESTS = 'http.server.request.start';

interface Connection {
  /** The response to its latest request, until all of that has been written. */
  response: ServerResponse | undefined;
  /** How much it had sent when its last answer was complete. */
  bytesAnswered: number;
}

const cutSockets = new WeakSet<Socket>();

/** Whether a stop ran out of patience with this request. */
export function wasCutByStop(req: IncomingMessage): boolean {
  return cutSockets.has(req.socket);
}

/** Gives the function that stops taking requests, and resolves when the open ones are answered. */
export function drainerFor(server: Server, requestTimeoutMs: number): () => Promise<void> {
  const connections = connectionsOf(server);

  function closeIdleConnections(): void {
    // Node takes a connection for idle as soon as `end()` is called, with megabytes still to write.
    const isWriting = [...connections.keys()].some((socket) => socket.writableLength > 0);
    if (!isWriting) server.closeIdleConnections();
    // This also finds those that browsers open ahead of need, which Node does not count as idle.
    for (const [socket, { response, bytesAnswered }] of connections) {
      if (!response && socket.bytesRead === bytesAnswered) socket.destroy();
    }
  }

  function cutAllConnections(): void {
    for (const socket of connections.keys()) cutSockets.add(socket.destroy());
  }

  return async () => {
    announceClosing(server, connections);
    // The HTTP server's own `close` begins by closing what Node takes for idle.
    net.Server.prototype.close.call(server);
    closeIdleConnections();
    const sweep = setInterval(closeIdleConnections, SWEEP_MS);
    // By then every request has met its deadline, so only slow clients and long streams are left.
    const limit = setTimeout(cutAllConnections, requestTimeoutMs + 1000);
    await once(server, 'close');
    // A request is logged when its socket closes, which the server does not wait for.
    await Promise.allSettled(Array.from(connections.keys(), (socket) => once(socket, 'close')));
    clearInterval(sweep);
    clearTimeout(limit);
  };
}

/** A busy keep-alive client would never leave, so the last answer on each connection says `Connection: close`. */
function announceClosing(server: Server, connections: ReadonlyMap<Socket, Connection>): void {
  const last = new WeakMap<Socket, ServerResponse>();
  function closeAfter(socket: Socket, response: ServerResponse | undefined): void {
    // A pipelined request may have come behind the answer that was to be the last.
    const earlier = last.get(socket);
    if (earlier) earlier.shouldKeepAlive = true;
    if (!response?.shouldKeepAlive || response.headersSent) return;
    response.shouldKeepAlive = false;
    last.set(socket, response);
  }
  for (const [socket, { response }] of connections) closeAfter(socket, response);
  server.prependListener('request', (req, res) => {
    closeAfter(req.socket, res);
  });
}

/** The server's connections, kept up to date. */
function connectionsOf(server: Server): ReadonlyMap<Socket, Connection> {
  const connections = new Map<Socket, Connection>();
  server.on('connection', (socket) => {
    connections.set(socket, { response: undefined, bytesAnswered: 0 });
    socket.once('close', () => connections.delete(socket));
  });

  function onRequest(message: unknown): void {
    const { socket, response } = message as { socket: Socket; response: ServerResponse };
    const connection = connections.get(socket);
    if (!connection) return;
    connection.response = response;
    response.on('finish', () => {
      if (connection.response !== response) return;
      connection.response = undefined;
      connection.bytesAnswered = socket.bytesRead;
    });
  }
  subscribe(REQUESTS, onRequest);
  server.once('close', () => unsubscribe(REQUESTS, onRequest));
  return connections;
}
