import type { Controller } from '../advice/index.js';
import { bindId, bindJson, bindQuery } from '../http/binding/bind.js';
import { PRIVATE } from '../http/guards.js';
import { restController } from '../http/rest.js';
import { created, ok, okPage, okText, send } from '../http/writes/reply.js';
import type { Change, Write } from '../http/writes/writes.js';
import { invoiceInput, invoiceQuery } from './invoice.schema.js';
import type { InvoiceService } from './invoice.service.js';

export const INVOICE_DELETED = 'Invoice entity deleted successfully.';

export function invoiceController(invoices: InvoiceService, write: Write): Controller {
  const create: Change = async (req) => {
    const invoice = await invoices.create(await bindJson(req, invoiceInput));
    return created(`/api/invoices/${invoice.id}`, invoice);
  };

  const update: Change = async (req, condition) =>
    ok(await invoices.update(bindId(req), await bindJson(req, invoiceInput), condition));

  const pay: Change = async (req, condition) => ok(await invoices.pay(bindId(req), condition));

  const makeVoid: Change = async (req, condition) =>
    ok(await invoices.void(bindId(req), condition));

  const remove: Change = async (req, condition) => {
    await invoices.delete(bindId(req), condition);
    return okText(INVOICE_DELETED);
  };

  return restController({ name: 'invoices', prefix: '/invoices', tags: [PRIVATE] })
    .get('/', async (req, res) => {
      send(res, okPage(await invoices.list(bindQuery(req, invoiceQuery))));
    })
    .post('/', write(create))
    .get('/:id', async (req, res) => {
      send(res, ok(await invoices.get(bindId(req))));
    })
    .put('/:id', write(update))
    .post('/:id/pay', write(pay))
    .post('/:id/void', write(makeVoid))
    .delete('/:id', write(remove));
}
