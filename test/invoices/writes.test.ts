import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { expectWellFormedError } from '../support/error-response.js';
import { launch } from '../support/process.js';
import { scratchDatabase } from '../support/database.js';
import { describeConditionalWrite } from '../support/conditions.js';
import { anInvoice } from './samples.js';

const app = await startApp();
const invoices = { list: '/api/invoices', table: 'Invoice', column: 'name', sample: anInvoice };

describeConditionalWrite(app, invoices, 'PUT');
describeConditionalWrite(app, invoices, 'DELETE');
describeConditionalWrite(app, invoices, 'POST', '/pay');
describeConditionalWrite(app, invoices, 'POST', '/void');

test('a void invoice is not deleted by one who saw it open', async () => {
  const { location, etag } = (await app.post('/api/invoices', anInvoice())).headers;
  await app.post(`${location}/void`);
  expect((await app.send('DELETE', location, { headers: { 'if-match': etag } })).status).toBe(412);
});

test.each(['pay', 'void'])('a repeated %s gets its first success again', async (verb) => {
  const { location } = (await app.post('/api/invoices', anInvoice())).headers;
  const send = () => app.post(`${location}/${verb}`, undefined, { 'idempotency-key': verb });
  const { body } = await send();
  expect(await send()).toMatchObject({
    status: 200,
    body,
    headers: { 'idempotent-replayed': 'true' },
  });
});

test.each([
  'GET /api/invoices',
  'GET /API/Invoices/1/',
  'GET /invoices',
  'GET /invoices/new',
  'POST /api/invoices/1/pay',
])('%s needs the token', async (route) => {
  const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
  expectWellFormedError(await guarded.send(...route.split(' ')), 'UNAUTHORIZED');
});

test('a due date is the same day in any time zone', async () => {
  const env = await scratchDatabase();
  let path;
  for (const TZ of ['Pacific/Kiritimati', 'Pacific/Pago_Pago']) {
    const program = launch({ ...env, TZ });
    const client = await program.ready();
    path ??= `/invoices/${(await client.post('/api/invoices', anInvoice({ dueDate: '1 March 2026' }))).body.id}`;
    expect((await client.get(`/api${path}`)).body.dueDate).toBe('2026-03-01');
    expect((await client.get(path)).text).toContain('datetime="2026-03-01">1 March 2026<');
    await program.stop();
  }
});
