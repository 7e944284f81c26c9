import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { testStockExamples } from '../support/stock-examples.js';
import { anInvoice } from './samples.js';

const app = await startApp();
const document = (await app.get('/openapi.json')).body;
const input = Object.fromEntries(
  Object.entries(document.components.schemas.InvoiceInput.properties).map(
    ([field, { example }]) => [field, example],
  ),
);

test.each(['pay', 'void'])('the example of what %s gives is what the app sends', async (action) => {
  await app.sql(`UPDATE "Invoice" SET status = 'OPEN' WHERE id = 1`);
  await app.put('/api/invoices/1', input);
  const { body } = await app.post(`/api/invoices/1/${action}`);
  const { responses } = document.paths[`/api/invoices/{id}/${action}`].post;
  expect(body).toMatchObject({
    ...responses[200].content['application/json'].example,
    createdAt: expect.any(String),
    updatedAt: expect.any(String),
  });
  expect(responses[200].content['application/json'].example.status).toBe(body.status);
});

const { body: other } = await app.post('/api/invoices', anInvoice());
const first = await app.db.query(({ invoice }) => invoice.findUnique({ where: { id: 1 } }));
const store = (changes) =>
  app.db.query(({ invoice }) =>
    invoice.upsert({ where: { id: 1 }, create: first, update: changes }),
  );

await testStockExamples(app, {
  list: '/api/invoices',
  actions: ['pay', 'void'],
  sample: anInvoice,
  reset: () => store({ status: 'OPEN' }),
  own: {
    INVOICE_NUMBER_TAKEN: (call) => call({ json: anInvoice({ number: other.number }) }),
    INVOICE_NOT_FOUND: (call) => app.delete('/api/invoices/1').then(() => call()),
    INVOICE_NOT_OPEN: (call) => store({ number: input.number, status: 'PAID' }).then(() => call()),
  },
});
