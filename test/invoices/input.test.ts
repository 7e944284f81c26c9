import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { anInvoice } from './samples.js';

const app = await startApp();
const invoice = (overrides) => app.post('/api/invoices', anInvoice(overrides));

test.each([
  ['INV-1\u200B', 'U+200B, at position 6'],
  ['𝒳\u202E1', 'U+202E, at position 2'],
  ['INV\u00A01', 'U+00A0'],
  ['INV\t1', 'U+0009'],
  ['INV\n1', 'U+000A'],
  ['A\u{E0041}', 'U+E0041'],
])('the invoice number %j is refused for %s', async (number, cause) => {
  expect((await invoice({ number })).body.errors).toEqual([
    { field: 'number', code: 'invalid_character', message: expect.stringContaining(cause) },
  ]);
});

test.each([
  ['۱۲۳', 123],
  ['１２３', 123],
  ['１，２００．５０', 1200.5],
  ['١٬٢٣٤٫٥٠', 1234.5],
  ['١٬٢٣٤', 1234],
  ['\u200F१,२३,४५६.७८', 123456.78],
])('the amount %s is %d', async (amount, expected) => {
  expect((await invoice({ amount })).body.amount).toBe(expected);
});

test.each(['１，２３４', '12²', '½', '１２３円'])(
  'the amount %s is not guessed at',
  async (amount) => {
    expect((await invoice({ amount })).status).toBe(400);
  },
);

test.each(['２０２７－０３－２５', '٢٥\u200F/٣\u200F/٢٠٢٧', '۲۵ March ۲۰۲۷'])(
  'the date %s is read',
  async (dueDate) => {
    expect((await invoice({ dueDate })).body.dueDate).toBe('2027-03-25');
  },
);

test.each([
  ['$1,200.50', '$'],
  ['12,50 €', '€'],
  ['₹100', '₹'],
])('the amount %s is refused for its symbol', async (amount, symbol) => {
  expect((await invoice({ amount })).body.message).toContain(`currency symbol ${symbol}.`);
});
