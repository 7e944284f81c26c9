import type { Seed } from '../db/migrations/seed.js';

const INVOICES = [
  { name: 'INV001', number: 'CRTQW224', amount: '2378.75', dueDate: new Date('2027-01-31') },
  { name: 'INV002', number: 'CRTQW225', amount: '640.00', status: 'PAID' },
  { name: 'INV003', number: 'CRTQW226', amount: '12900.50', dueDate: new Date('2027-03-01') },
  { name: 'INV004', number: 'CRTQW227', amount: '89.99', status: 'VOID' },
] as const;

export const seedInvoices: Seed = async ({ invoice }) => {
  for (const data of INVOICES) await invoice.create({ data });
};
