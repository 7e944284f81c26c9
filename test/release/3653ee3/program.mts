// Someone's program, written against release 3653ee3. It relies on what the kernel does that it did
// not do in a605fc5. Never edit it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import net, { type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import * as k from 'faultline/advice';

const app = express()
  .post('/upload', () => {
    throw new k.StatusError(403);
  })
  .use(k.errorHandler({ reporters: [] }));
const server = k.createServer(app).listen(0, '127.0.0.1');
await once(server, 'listening');

// This client reads only after it has sent everything, and that takes it three seconds.
const PIECES = 30;
const socket = net.connect((server.address() as AddressInfo).port, '127.0.0.1').pause();
socket.write(
  `POST /upload HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Length: ${PIECES}\r\n\r\n`,
);
for (let sent = 0; sent < PIECES; sent += 1) {
  await sleep(100);
  socket.write('x');
}
let answer = '';
for await (const chunk of socket) answer += String(chunk);
assert.match(answer, /^HTTP\/1.1 403 /);

server.close().closeAllConnections();
console.log('The program still works.');
