import { crudOperations, type ApiDescription } from '../http/openapi/operations.js';
import type { Resource } from '../http/resource.js';
import { watched } from '../monitoring/origin.js';
import { INVOICE_DELETED, invoiceController } from './invoice.controller.js';
import { InvoiceDao } from './invoice.dao.js';
import * as errors from './invoice.errors.js';
import { invoicePages } from './invoice.pages.js';
import { invoiceInput, invoiceQuery, invoiceSchema } from './invoice.schema.js';
import { InvoiceService } from './invoice.service.js';

const { InvoiceNotFound, InvoiceNotOpen, InvoiceNumberTaken } = errors;
const closing = { returns: invoiceSchema, throws: [InvoiceNotFound, InvoiceNotOpen] };

const operations: ApiDescription['operations'] = {
  ...crudOperations({
    name: 'Invoice',
    path: '/api/invoices',
    item: invoiceSchema,
    input: invoiceInput,
    query: invoiceQuery,
    deleted: INVOICE_DELETED,
    notFound: InvoiceNotFound,
    taken: [InvoiceNumberTaken],
    locked: [InvoiceNotOpen],
  }),
  'post /api/invoices/:id/pay': { id: 'payInvoice', summary: 'Pay an open invoice', ...closing },
  'post /api/invoices/:id/void': { id: 'voidInvoice', summary: 'Void an open invoice', ...closing },
};

export const invoiceResource: Resource = {
  errors,
  api: { tag: 'Invoices', operations },
  controllers({ db, contracts, writes }) {
    const dao = watched('dao', new InvoiceDao(db));
    const service = watched('service', new InvoiceService(dao, contracts));
    return [invoiceController(service, writes.api), invoicePages(service, writes.form)];
  },
};
