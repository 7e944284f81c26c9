// Statuses of plain errors, as release 7b7f042 documents. Never edit it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import * as k from 'faultline/advice';

const failures: k.Failure[] = [];
const statuses = k.advice({ name: 'statuses' }).otherwise(async (_error, { req }) => ({
  members: { unhandled: await k.defaultStatusOf(req) },
}));

const app = express()
  .get('/bare', () => {
    throw Object.assign(new Error('No row 7.'), { status: 404 });
  })
  .get('/meant', () => {
    throw new k.StatusError(409, 'Taken.');
  })
  .use(k.errorHandler({ advices: [statuses], reporters: [(failure) => failures.push(failure)] }));
const server = k.createServer(app).listen(0, '127.0.0.1');
await once(server, 'listening');
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
const get = async (path: string) =>
  (await (await fetch(url + path)).json()) as k.ErrorDetails & { unhandled: number };

const { status, code, message, unhandled } = await get('/bare');
assert.deepEqual({ status, code, message }, k.defaultAnswer(404));
assert.deepEqual([code, unhandled, (await get('/meant')).unhandled], ['NOT_FOUND', 404, 409]);
assert.deepEqual(
  failures.map(({ chain, isByConvention }) => [k.messageForLog(chain[0]), Boolean(isByConvention)]),
  [
    ['No row 7.', true],
    ['Taken.', false],
  ],
);

server.close().closeAllConnections();
console.log('The program still works.');
