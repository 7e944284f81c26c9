import { z } from 'zod';
import { amount, identifier, optionalDate, text } from '../http/binding/fields.js';
import { pageQuery } from '../http/binding/page-query.js';
import { timestamp } from '../http/openapi/schemas.js';

export const invoiceSchema = z
  .object({
    id: z.int(),
    name: z.string(),
    number: z.string(),
    amount: z.number(),
    dueDate: z.iso.date().nullable(),
    status: z.enum(['OPEN', 'PAID', 'VOID']),
    createdAt: timestamp,
    updatedAt: timestamp,
  })
  .meta({ id: 'Invoice' });

export const invoiceInput = z
  .object({
    name: text('Name', 200, 'Hosting, March'),
    number: identifier('Number', 40, 'CRTQW300'),
    amount: amount('Amount'),
    dueDate: optionalDate('Due date'),
  })
  .meta({ id: 'InvoiceInput' });

export const invoiceQuery = pageQuery(invoiceSchema.keyof().options);

export type Invoice = z.output<typeof invoiceSchema>;
export type InvoiceStatus = Invoice['status'];
export type InvoiceInput = z.output<typeof invoiceInput>;
export type InvoiceQuery = z.output<typeof invoiceQuery>;
