import { advice } from '../advice/index.js';
import type { Feature } from '../feature.js';
import { crudOperations, type ApiDescription } from '../http/openapi/operations.js';
import { watched } from '../monitoring/origin.js';
import { INVOICE_DELETED, invoiceController } from './invoice.controller.js';
import { InvoiceDao } from './invoice.dao.js';
import * as errors from './invoice.errors.js';
import { invoicePages } from './invoice.pages.js';
import { invoiceExample, invoiceInput, invoiceQuery, invoiceSchema } from './invoice.schema.js';
import { seedInvoices } from './invoice.seed.js';
import { DELETE, EDIT, InvoiceService, MAKE_VOID, notOpenFor, PAY } from './invoice.service.js';

const { InvoiceNotFound, InvoiceNotOpen, InvoiceNumberTaken } = errors;
const closing = { returns: invoiceSchema, throws: [InvoiceNotFound, InvoiceNotOpen] };
const paid = { number: String(invoiceExample.number), status: 'PAID' } as const;

const operations: ApiDescription['operations'] = {
  ...crudOperations({
    name: 'Invoice',
    path: '/api/invoices',
    item: invoiceSchema,
    input: invoiceInput,
    updateExample: { name: 'Hosting, April', number: 'CRTQW301', amount: 2400, dueDate: null },
    query: invoiceQuery,
    deleted: INVOICE_DELETED,
    notFound: InvoiceNotFound,
    taken: [InvoiceNumberTaken],
    locked: [InvoiceNotOpen],
    lockedExamples: { update: [notOpenFor(EDIT, paid)], delete: [notOpenFor(DELETE, paid)] },
  }),
  'post /api/invoices/:id/pay': {
    id: 'payInvoice',
    summary: 'Pay an open invoice',
    responseExample: { ...invoiceExample, status: 'PAID' },
    errorExamples: [notOpenFor(PAY, paid)],
    ...closing,
  },
  'post /api/invoices/:id/void': {
    id: 'voidInvoice',
    summary: 'Void an open invoice',
    responseExample: { ...invoiceExample, status: 'VOID' },
    errorExamples: [notOpenFor(MAKE_VOID, paid)],
    ...closing,
  },
};

const errorExamples = [new InvoiceNotFound(1n), new InvoiceNumberTaken()];

export const invoiceFeature: Feature = {
  errors,
  seed: seedInvoices,
  create({ db, contracts, writes }) {
    const dao = watched('dao', new InvoiceDao(db));
    const service = watched('service', new InvoiceService(dao, contracts));
    const controllers = [
      invoiceController(service, writes.api),
      invoicePages(service, writes.form),
    ];
    const toList = ['/invoices', 'See all invoices'];
    const links = advice({ name: 'invoices', appliesTo: { controllers } })
      .on(InvoiceNotFound, { model: { notFoundLink: toList } })
      .on([InvoiceNotOpen, InvoiceNumberTaken], { view: 'business', model: { backLink: toList } });
    return {
      controllers,
      advices: [links],
      api: { tag: 'Invoices', operations, errorExamples },
      section: {
        href: '/invoices',
        label: 'Invoices',
        summary: 'Money, dates, and rules that hold for concurrent requests.',
      },
    };
  },
};
