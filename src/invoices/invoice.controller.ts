import type { Controller } from '../advice/index.js';
import { bindId, bindJson, bindQuery } from '../http/binding/bind.js';
import { PRIVATE } from '../http/guards.js';
import { restController } from '../http/resource.js';
import { invoiceInput, invoiceQuery } from './invoice.schema.js';
import type { InvoiceService } from './invoice.service.js';

export const INVOICE_DELETED = 'Invoice entity deleted successfully.';

export function invoiceController(invoices: InvoiceService): Controller {
  return restController({ name: 'invoices', prefix: '/invoices', tags: [PRIVATE] })
    .get('/', async (req, res) => {
      res.json(await invoices.list(bindQuery(req, invoiceQuery)));
    })
    .post('/', async (req, res) => {
      const invoice = await invoices.create(await bindJson(req, invoiceInput));
      res.status(201).location(`/api/invoices/${invoice.id}`).json(invoice);
    })
    .get('/:id', async (req, res) => {
      res.json(await invoices.get(bindId(req)));
    })
    .put('/:id', async (req, res) => {
      res.json(await invoices.update(bindId(req), await bindJson(req, invoiceInput)));
    })
    .post('/:id/pay', async (req, res) => {
      res.json(await invoices.pay(bindId(req)));
    })
    .post('/:id/void', async (req, res) => {
      res.json(await invoices.void(bindId(req)));
    })
    .delete('/:id', async (req, res) => {
      await invoices.delete(bindId(req));
      res.type('text').send(INVOICE_DELETED);
    });
}
