// Someone's program, written against release a605fc5. It relies on what the kernel does that it did
// not do in bf12ad9. Never edit it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import * as k from 'faultline/advice';

const issues = Array.from({ length: 150 }, (_, index) => ({ message: 'Wrong.', path: [index] }));
const refusing = {
  '~standard': { version: 1, vendor: 'own', validate: () => ({ issues }) },
} as const;

const app = express()
  .get('/many', async () => {
    await k.validate(refusing, []);
  })
  .get('/exposed', () => {
    const errors = [{ field: 'site', message: 'Taken.', by: new URL('https://example.com/') }];
    throw Object.assign(new Error('Taken.'), { status: 422, expose: true, errors });
  })
  .use(k.errorHandler({ reporters: [] }));
const server = k.createServer(app).listen(0, '127.0.0.1');
await once(server, 'listening');
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
const get = async (path: string) => (await (await fetch(url + path)).json()) as k.ErrorDetails;

const many = await get('/many');
assert.deepEqual([many.code, many.errors?.length], ['VALIDATION_FAILED', 100]);
assert.deepEqual((await get('/exposed')).errors, [
  { field: 'site', message: 'Taken.', code: 'invalid', by: 'https://example.com/' },
]);

server.close().closeAllConnections();
console.log('The program still works.');
