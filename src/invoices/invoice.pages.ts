import { controller, type Controller } from '../advice/index.js';
import { bindForm, bindId, bindQuery } from '../http/binding/bind.js';
import { backToForm } from '../http/forms.js';
import { PRIVATE } from '../http/guards.js';
import { redirectWithNotice, takeNotice } from '../http/notices.js';
import { invoiceInput, invoiceQuery } from './invoice.schema.js';
import type { InvoiceService } from './invoice.service.js';

export function invoicePages(invoices: InvoiceService): Controller {
  return controller({ name: 'invoicePages', prefix: '/invoices', tags: [PRIVATE] })
    .otherwise(backToForm('invoices/form'))
    .get('/', async (req, res) => {
      const query = bindQuery(req, invoiceQuery);
      const page = await invoices.list(query);
      res.render('invoices/list', { query, page, notice: takeNotice(req, res) });
    })
    .get('/new', (_req, res) => {
      res.render('invoices/form', { id: undefined, values: {} });
    })
    .get('/:id', async (req, res) => {
      const invoice = await invoices.get(bindId(req));
      res.render('invoices/show', { invoice, notice: takeNotice(req, res) });
    })
    .get('/:id/edit', async (req, res) => {
      const invoice = await invoices.get(bindId(req));
      const values = { ...invoice, amount: invoice.amount.toFixed(2) };
      res.render('invoices/form', { id: invoice.id, values });
    })
    .get('/:id/delete', async (req, res) => {
      res.render('invoices/delete', { invoice: await invoices.get(bindId(req)) });
    })
    .post('/', async (req, res) => {
      const invoice = await invoices.create(await bindForm(req, invoiceInput));
      redirectWithNotice(res, `/invoices/${invoice.id}`, 'saved');
    })
    .post('/:id', async (req, res) => {
      const invoice = await invoices.update(bindId(req), await bindForm(req, invoiceInput));
      redirectWithNotice(res, `/invoices/${invoice.id}`, 'saved');
    })
    .post('/:id/pay', async (req, res) => {
      const invoice = await invoices.pay(bindId(req));
      redirectWithNotice(res, `/invoices/${invoice.id}`, 'paid');
    })
    .post('/:id/void', async (req, res) => {
      const invoice = await invoices.void(bindId(req));
      redirectWithNotice(res, `/invoices/${invoice.id}`, 'voided');
    })
    .post('/:id/delete', async (req, res) => {
      await invoices.delete(bindId(req));
      redirectWithNotice(res, '/invoices', 'deleted');
    });
}
