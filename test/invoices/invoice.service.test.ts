import { expect, test } from 'vitest';
import { contracts } from '../../src/advice/index.js';
import { InvoiceDao } from '../../src/invoices/invoice.dao.js';
import { InvoiceService } from '../../src/invoices/invoice.service.js';
import { startApp } from '../support/app.js';
import { expectWellFormedError } from '../support/error-response.js';
import { anInvoice } from './samples.js';

const app = await startApp();

test('a caller that skips binding breaks a precondition, and nothing is stored', async () => {
  const service = new InvoiceService(new InvoiceDao(app.db), contracts(true));
  await expect(service.create(anInvoice({ amount: 1.005, dueDate: null }))).rejects.toMatchObject({
    clause: 'precondition',
  });
  expect((await app.get('/api/invoices')).body.totalElements).toBe(4);
});

test('a column that rounds breaks a postcondition: a 500, unless CONTRACTS is off', async () => {
  await app.sql('ALTER TABLE "Invoice" ALTER amount TYPE numeric(12, 0)');
  const response = await app.post('/api/invoices', anInvoice());
  expectWellFormedError(response, 'INTERNAL_ERROR');
  expect((await app.lineOf(response)).err.message).toContain('postcondition');
  const unchecked = await app.variant({ CONTRACTS: 'false' });
  expect((await unchecked.post('/api/invoices', anInvoice())).status).toBe(201);
});

test('a stored fraction of a cent breaks an invariant', async () => {
  await app.sql('ALTER TABLE "Invoice" ALTER amount TYPE numeric(13, 3)');
  await app.sql('UPDATE "Invoice" SET amount = 1.005 WHERE id = 1');
  const response = await app.get('/api/invoices/1');
  expect((await app.lineOf(response)).err.message).toContain('invariant');
});
