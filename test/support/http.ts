import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text as readText } from 'node:stream/consumers';

export const BROWSER = {
  accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
};
export const PROBLEM = { accept: 'application/problem+json' };
export const JSON_TYPE = { 'content-type': 'application/json' };

function describeResponse(status, headers, text) {
  const body = /json/.test(headers['content-type']) && text ? JSON.parse(text) : undefined;
  return { status, headers, text, body, view: /<body data-view="([^"]+)"/.exec(text)?.[1] };
}

function encode({ json, form, body }) {
  if (json !== undefined) return [JSON.stringify(json), JSON_TYPE];
  if (!form) return [body, {}];
  return [
    String(new URLSearchParams(form)),
    { 'content-type': 'application/x-www-form-urlencoded' },
  ];
}

/** A client that, unlike `fetch`, adds no headers, follows no redirect and mends no path. */
export function clientFor(url) {
  const { hostname, port } = new URL(url);

  async function send(method, path, options = {}) {
    const [body, type] = encode(options);
    const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
    const headers = { ...type, ...length, ...options.headers };
    const request = http.request({ hostname, port, method, path, headers, agent: false });
    // An upload that was answered early may still be under way when the test closes its server.
    request.on('error', () => undefined);
    const [response] = await once(request.end(body), 'response');
    return describeResponse(response.statusCode, response.headers, await readText(response));
  }

  /** A bare socket. `closed` resolves to all that the server sent. */
  async function connect(options) {
    const socket = net.connect({ port: Number(port), host: hostname, ...options });
    let received = '';
    socket.on('data', (chunk) => (received += chunk)).on('error', () => undefined);
    const closed = new Promise((resolve) => socket.on('close', () => resolve(received)));
    await once(socket, 'connect');
    return { socket, closed, received: () => received };
  }

  return {
    url,
    send,
    connect,
    get: (path, headers) => send('GET', path, { headers }),
    post: (path, json, headers) => send('POST', path, { json, headers }),
    put: (path, json) => send('PUT', path, { json }),
    delete: (path) => send('DELETE', path),
    submit: (path, form, headers) =>
      send('POST', path, { form, headers: { ...BROWSER, ...headers } }),
    async raw(bytes) {
      const { socket, closed } = await connect();
      socket.write(bytes);
      return parseResponse(await closed);
    },
  };
}

export function parseResponse(raw) {
  const end = raw.indexOf('\r\n\r\n');
  const [statusLine, ...lines] = raw.slice(0, end).split('\r\n');
  const headers = Object.fromEntries(
    lines
      .map((line) => /^(.*?): (.*)$/.exec(line))
      .map(([, name, value]) => [name.toLowerCase(), value]),
  );
  const text = raw.slice(end + 4).slice(0, Number(headers['content-length'] ?? Infinity));
  return describeResponse(Number(statusLine.split(' ')[1]), headers, text);
}

/** How many of these responses have each status. */
export function tally(responses) {
  const counts = {};
  for (const { status } of responses) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}

export function times(count, action) {
  return Promise.all(Array.from({ length: count }, (_, index) => action(index)));
}

/** Listens on a free loopback port. */
export async function serve(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  return { ...clientFor(`http://127.0.0.1:${server.address().port}`), close };
}
