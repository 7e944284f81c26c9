import { controller, type Controller } from '../advice/index.js';
import type { Versioned } from '../db/versions.js';
import { bindForm, bindId, bindQuery } from '../http/binding/bind.js';
import type { Values } from '../http/binding/url-encoded.js';
import {
  askAgain,
  backToForm,
  backToNewForm,
  showEditForm,
  type ReadCreated,
  type ReadStored,
} from '../http/forms.js';
import { PRIVATE } from '../http/guards.js';
import { takeNotice, type Notices } from '../http/notices.js';
import { seeCreated, seeOther } from '../http/writes/reply.js';
import { editable } from '../http/writes/submission.js';
import type { Change, Write } from '../http/writes/writes.js';
import { invoiceInput, invoiceQuery, type Invoice } from './invoice.schema.js';
import { DELETE, EDIT, MAKE_VOID, type InvoiceService } from './invoice.service.js';

const NOTICES: Notices = { paid: 'The invoice is now paid.', voided: 'The invoice is now void.' };

/** For a page with a Pay button. Otherwise Back would offer to pay what has been paid since. */
const NOT_FOR_BACK = { 'Cache-Control': 'no-store' };

function formValues({
  version,
  name,
  number,
  amount,
  dueDate,
  status,
}: Versioned<Invoice>): Values {
  const fields = { name, number, amount: amount.toFixed(2), dueDate: dueDate ?? '' };
  return { ...editable(version, fields), status };
}

export function invoicePages(invoices: InvoiceService, write: Write): Controller {
  const stored: ReadStored = async (req) => formValues(await invoices.get(bindId(req)));

  const created: ReadCreated = (id) => invoices.get(BigInt(id));

  const create: Change = async (req) => {
    const invoice = await invoices.create(await bindForm(req, invoiceInput));
    return seeCreated(`/invoices/${invoice.id}`, invoice.id, invoice);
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
      res.set(NOT_FOR_BACK);
      res.render('invoices/list', { query, page, notice: takeNotice(req, res) });
    })
    .get('/new', (_req, res) => {
      res.render('invoices/form', { id: undefined, values: {} });
    })
    .get('/:id', async (req, res) => {
      const invoice = await invoices.get(bindId(req));
      res.set(NOT_FOR_BACK);
      // The Pay script follows its redirect to here. The notice is for the browser, which comes next.
      const notice = req.xhr ? undefined : takeNotice(req, res, NOTICES);
      res.render('invoices/show', { invoice, notice });
    })
    .get('/:id/edit', async (req, res) => {
      const id = bindId(req);
      showEditForm(res, 'invoices/form', id, formValues(await invoices.getFor(EDIT, id)));
    })
    .get('/:id/void', async (req, res) => {
      res.render('invoices/void', { invoice: await invoices.getFor(MAKE_VOID, bindId(req)) });
    })
    .get('/:id/delete', async (req, res) => {
      res.render('invoices/delete', { invoice: await invoices.getFor(DELETE, bindId(req)) });
    })
    .post('/', write(create), backToNewForm('invoices/form', created))
    .post('/:id', write(update), backToForm('invoices/form', stored))
    .post('/:id/pay', write(pay), askAgain('invoices/changed', 'Pay', stored))
    .post('/:id/void', write(makeVoid), askAgain('invoices/changed', 'Void', stored))
    .post('/:id/delete', write(remove), askAgain('invoices/changed', 'Delete', stored));
}
