import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { expectExampleToBeSent } from '../support/openapi.js';

const app = await startApp();
const document = (await app.get('/openapi.json')).body;
const input = Object.fromEntries(
  Object.entries(document.components.schemas.InvoiceInput.properties).map(
    ([field, { example }]) => [field, example],
  ),
);

function expectSent(operation, code, json) {
  const [method, path] = operation.replace('{id}', '1').split(' ');
  return expectExampleToBeSent(document, operation, code, (headers) =>
    app.send(method, path, { json, headers }),
  );
}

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

test('the examples of errors are what the app sends', async () => {
  await app.sql(`UPDATE "Invoice" SET number = '${input.number}' WHERE id = 1`);
  await expectSent('post /api/invoices', 'INVOICE_NUMBER_TAKEN', input);
  await app.sql('DELETE FROM "Invoice" WHERE id = 1');
  await expectSent('get /api/invoices/{id}', 'INVOICE_NOT_FOUND');
});
