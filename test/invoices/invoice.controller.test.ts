import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { BROWSER, tally, times } from '../support/http.js';
import { expectWellFormedError } from '../support/error-response.js';
import { faultsIn } from '../support/samples.js';
import { anInvoice } from './samples.js';

const app = await startApp();

const create = (overrides) => app.post('/api/invoices', anInvoice(overrides));
const pathOfNew = async () => (await create()).headers.location;

const ACTIONS = {
  change: (path) => app.put(path, anInvoice()),
  pay: (path) => app.post(`${path}/pay`),
  void: (path) => app.post(`${path}/void`),
  delete: (path) => app.delete(path),
};

test('invoice 1 is the known demo invoice', async () => {
  expect((await app.get('/api/invoices/1')).body).toMatchObject({
    name: 'INV001',
    amount: 2378.75,
    number: 'CRTQW224',
    status: 'OPEN',
  });
});

test('an invoice starts open, can be put back as it was read, and deleted', async () => {
  const { status, body, headers } = await create({
    status: 'PAID',
    dueDate: '1 March 2026',
    amount: '2.378,75',
  });
  expect(status).toBe(201);
  expect(Object.keys(body)).toEqual([
    'id',
    'name',
    'number',
    'amount',
    'dueDate',
    'status',
    'createdAt',
    'updatedAt',
  ]);
  expect(body).toMatchObject({ status: 'OPEN', dueDate: '2026-03-01', amount: 2378.75 });
  expect((await app.put(headers.location, body)).body).toEqual({
    ...body,
    updatedAt: expect.any(String),
  });
  expect(
    (await app.put(headers.location, { ...body, dueDate: undefined })).body.dueDate,
  ).toBeNull();
  expect((await app.delete(headers.location)).text).toBe('Invoice entity deleted successfully.');
});

test.each([0.01, 0.07, 1.1, 1_234_567_890.12, 9_999_999_999.99])(
  '%d is stored to the cent',
  async (amount) => {
    expect((await app.get((await create({ amount })).headers.location)).body.amount).toBe(amount);
  },
);

test.each(['1000-01-01', '1582-10-10', '2011-12-30', '9999-12-31'])(
  'the due date %s is stored as that day',
  async (dueDate) => {
    expect((await app.get((await create({ dueDate })).headers.location)).body.dueDate).toBe(
      dueDate,
    );
  },
);

test.each([
  [{ amount: ' ' }, 'amount:required'],
  [{ amount: 1e15 }, 'amount:out_of_range'],
  [{ amount: '1e15' }, 'amount:invalid'],
  [{ amount: 1.005 }, 'amount:too_precise'],
  [{ amount: '1,234' }, 'amount:ambiguous'],
  [{ dueDate: '2023-02-30' }, 'dueDate:invalid'],
  [{ dueDate: '03/04/2026' }, 'dueDate:ambiguous'],
  [{ number: 'x'.repeat(41) }, 'number:too_long'],
  [{ name: 'x'.repeat(201) }, 'name:too_long'],
  [{ name: null }, 'name:required'],
  [{ number: 'CRTQW224' }, 'number:taken'],
])('%j is refused as %s', async (overrides, fault) => {
  const response = await create(overrides);
  expectWellFormedError(
    response,
    fault.endsWith('taken') ? 'INVOICE_NUMBER_TAKEN' : 'VALIDATION_FAILED',
  );
  expect(faultsIn(response)).toEqual([fault]);
});

test.each(Object.keys(ACTIONS))('to %s a missing invoice is a 404', async (action) => {
  const { body } = await ACTIONS[action]('/api/invoices/2400');
  expect(body).toMatchObject({
    code: 'INVOICE_NOT_FOUND',
    message: "Invoice not found with id : '2400'",
  });
});

test.each(
  ['pay', 'void'].flatMap((first) => Object.keys(ACTIONS).map((second) => [first, second])),
)('after %s, %s follows the state rules', async (first, second) => {
  const path = await pathOfNew();
  const closed = (await ACTIONS[first](path)).body;
  expect(closed.status).toBe(first === 'pay' ? 'PAID' : 'VOID');
  const response = await ACTIONS[second](path);
  if (first === 'void' && second === 'delete') return expect(response.status).toBe(200);
  expectWellFormedError(response, 'INVOICE_NOT_OPEN');
  expect((await app.get(path)).body).toEqual(closed);
});

test('of twenty simultaneous payments, one succeeds', async () => {
  const path = await pathOfNew();
  expect(tally(await times(20, () => ACTIONS.pay(path)))).toEqual({ 200: 1, 409: 19 });
});

test.each(['void', 'delete'])('when pay and %s race, exactly one wins', async (rival) => {
  for (let round = 0; round < 15; round += 1) {
    const path = await pathOfNew();
    const [paid, other] = await Promise.all([ACTIONS.pay(path), ACTIONS[rival](path)]);
    expect(tally([paid, other])[200]).toBe(1);
    expect((await app.get(path)).body.status === 'PAID').toBe(paid.status === 200);
  }
});

test.each(['id', 'name', 'number', 'amount', 'dueDate', 'status', 'createdAt', 'updatedAt'])(
  'the list sorts by %s',
  async (field) => {
    const values = (
      await app.get(`/api/invoices?sortBy=${field}&pageSize=100`)
    ).body.content.flatMap((invoice) => invoice[field] ?? []);
    expect(values).toEqual(
      values.toSorted((a, b) => (typeof a === 'number' ? a - b : a.localeCompare(b, 'en'))),
    );
  },
);

test('a browser gets the business page for a state rule, and its form back for a closed invoice', async () => {
  expect(await app.post('/invoices/2/pay', undefined, BROWSER)).toMatchObject({
    status: 409,
    view: 'business',
  });
  const page = await app.submit('/invoices/2', anInvoice({ name: 'Typed with care' }));
  expect(page).toMatchObject({
    status: 409,
    view: 'invoices/form',
    text: expect.stringContaining('Typed with care'),
  });
});

test('validation does not depend on CONTRACTS', async () => {
  const unchecked = await app.variant({ CONTRACTS: 'false' });
  expect(faultsIn(await unchecked.post('/api/invoices', anInvoice({ amount: 1.005 })))).toEqual([
    'amount:too_precise',
  ]);
});
