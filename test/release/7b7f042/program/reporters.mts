// Reporters, and exposed errors, as release 7b7f042 documents. Never edit it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import * as k from 'faultline/advice';

const printed: string[] = [];
console.error = (text: string) => printed.push(text);

const failures: k.Failure[] = [];
const reporters: k.Reporter[] = [k.defaultReporter, (failure) => failures.push(failure)];
const params = { limit: 3, allowed: ['a', 'b'] };

const app: express.Application = express()
  .get('/bug', () => {
    throw Object.assign(new Error('Broken.'), { table: 'pets' });
  })
  .get('/invalid', () => {
    const errors = [{ path: 'name', message: 'Too short.', params }];
    throw Object.assign(new Error('Invalid.'), { status: 422, expose: true, errors });
  })
  .use(k.errorHandler({ reporters }));
const server = k.createServer(app).listen(0, '127.0.0.1');
await once(server, 'listening');
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

assert.equal((await fetch(`${url}/bug`)).status, 500);
assert.match(printed.join(), /Error: Broken\..*table: 'pets'/s);

const { errors } = (await (await fetch(`${url}/invalid`)).json()) as k.ErrorDetails;
assert.deepEqual(errors, [
  { path: 'name', field: 'name', code: 'invalid', message: 'Too short.', params },
]);
assert.deepEqual([printed.length, failures.map(k.isSystemFailure)], [1, [true, false]]);

server.close().closeAllConnections();
console.log('The program still works.');
