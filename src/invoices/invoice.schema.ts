import { z } from 'zod';
import { amount, identifier, optionalDate, text } from '../http/binding/fields.js';
import { pageQuery } from '../http/binding/page-query.js';
import { timestamp } from '../http/openapi/schemas.js';

export const invoiceSchema = z
  .object({
    id: z.int().meta({ example: 1 }),
    name: z.string().meta({ example: 'Hosting, March' }),
    number: z.string().meta({ example: 'CRTQW300' }),
    amount: z.number().meta({ example: 2378.75 }),
    dueDate: z.iso.date().nullable().meta({ example: '2027-03-01' }),
    status: z.enum(['OPEN', 'PAID', 'VOID']).meta({ example: 'OPEN' }),
    createdAt: timestamp,
    updatedAt: timestamp,
  })
  .meta({ id: 'Invoice' });

/** An invoice made of its fields' examples. */
export const invoiceExample = Object.fromEntries(
  Object.entries(invoiceSchema.shape).map(([name, field]) => [name, field.meta()?.example]),
);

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
