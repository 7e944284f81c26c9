import { controller, type Controller } from '../advice/index.js';
import { bindForm, bindId, bindQuery } from '../http/binding/bind.js';
import { askAgain, backToForm, showEditForm, type ReadStored } from '../http/forms.js';
import { PRIVATE } from '../http/guards.js';
import { takeNotice } from '../http/notices.js';
import { seeOther } from '../http/writes/reply.js';
import { editable } from '../http/writes/submission.js';
import type { Change, Write } from '../http/writes/writes.js';
import { invoiceInput, invoiceQuery } from './invoice.schema.js';
import type { InvoiceService } from './invoice.service.js';

const NOTICES = { paid: 'The invoice is now paid.', voided: 'The invoice is now void.' };

export function invoicePages(invoices: InvoiceService, write: Write): Controller {
  const stored: ReadStored = async (req) => {
    const { version, name, number, amount, dueDate, status } = await invoices.get(bindId(req));
    const fields = { name, number, amount: amount.toFixed(2), dueDate: dueDate ?? '' };
    return { ...editable(version, fields), status };
  };

  const create: Change = async (req) => {
    const invoice = await invoices.create(await bindForm(req, invoiceInput));
    return seeOther(`/invoices/${invoice.id}`, 'saved');
  };

  const update: Change = async (req, condition) => {
    const invoice = await invoices.update(
      bindId(req),
      await bindForm(req, invoiceInput),
      condition,
    );
    return seeOther(`/invoices/${invoice.id}`, 'saved', invoice);
  };

  const pay: Change = async (req, condition) => {
    const invoice = await invoices.pay(bindId(req), condition);
    return seeOther(`/invoices/${invoice.id}`, 'paid');
  };

  const makeVoid: Change = async (req, condition) => {
    const invoice = await invoices.void(bindId(req), condition);
    return seeOther(`/invoices/${invoice.id}`, 'voided');
  };

  const remove: Change = async (req, condition) => {
    await invoices.delete(bindId(req), condition);
    return seeOther('/invoices', 'deleted');
  };

  return controller({ name: 'invoicePages', prefix: '/invoices', tags: [PRIVATE] })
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
      res.render('invoices/show', { invoice, notice: takeNotice(req, res, NOTICES) });
    })
    .get('/:id/edit', async (req, res) => {
      showEditForm(res, 'invoices/form', bindId(req), await stored(req));
    })
    .get('/:id/delete', async (req, res) => {
      res.render('invoices/delete', { invoice: await invoices.get(bindId(req)) });
    })
    .post('/', write(create), backToForm('invoices/form', stored))
    .post('/:id', write(update), backToForm('invoices/form', stored))
    .post('/:id/pay', write(pay), askAgain('invoices/changed', 'Pay', stored))
    .post('/:id/void', write(makeVoid), askAgain('invoices/changed', 'Void', stored))
    .post('/:id/delete', write(remove), askAgain('invoices/changed', 'Delete', stored));
}
