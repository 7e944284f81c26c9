import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { testResponsesFitDocument } from '../support/contract.js';
import { anInvoice } from './samples.js';

const app = await startApp();

await testResponsesFitDocument(app, {
  table: 'Invoice',
  list: '/api/invoices',
  sample: anInvoice,
  taken: { number: 'CRTQW225' },
});

test('a change documents each of its conflicts', async () => {
  const { responses } = (await app.get('/openapi.json')).body.paths['/api/invoices/{id}'].put;
  expect(responses[409].content['application/json'].schema.allOf[1].properties.code.enum).toEqual([
    'INVOICE_NUMBER_TAKEN',
    'INVOICE_NOT_OPEN',
    'IDEMPOTENCY_KEY_IN_USE',
  ]);
});
