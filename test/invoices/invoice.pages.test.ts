import { promisify } from 'node:util';
import express from 'express';
import { expect, test } from 'vitest';
import { useViews } from '../../src/http/views.js';
import { startApp, withBrokenWrites } from '../support/app.js';
import { BROWSER, tally, times } from '../support/http.js';
import { hiddenFields } from '../support/forms.js';
import { ATTACK, expectEscaped } from '../support/escaping.js';
import { anInvoice } from './samples.js';

const app = await startApp();
const formOn = async (page, action) => hiddenFields(await app.get(page, BROWSER), action);
const read = async (path) => (await app.get(`/api${path}`)).body;

async function stored() {
  const typed = anInvoice({ amount: '100.00', dueDate: '' });
  const path = (await app.submit('/invoices', typed)).headers.location;
  const open = async () => ({ ...typed, ...(await formOn(`${path}/edit`, path)) });
  return { path, typed, open };
}

test('the home page links to the list, which opens', async () => {
  expect((await app.get('/')).text).toContain('href="/invoices"');
  expect((await app.get('/invoices', BROWSER)).status).toBe(200);
});

test("a stale form is merged with what is stored, and saving it keeps both people's changes", async () => {
  const { path, open } = await stored();
  const [first, second] = [await open(), { ...(await open()), name: 'Corrected' }];
  await app.submit(path, { ...first, amount: '900' });
  const page = await app.submit(path, second);
  expect([page.status, (await app.lineOf(page)).code]).toEqual([409, 'EDIT_CONFLICT']);
  expect(page.text).toMatch(
    /value="Corrected".*value="900.00".*was changed after you loaded.*>100.00</s,
  );
  expect(page.text).not.toContain('type="radio"');
  expect(await read(path)).toMatchObject({ name: 'Hosting', amount: 900 });

  await app.submit(path, { ...second, amount: '900.00', ...hiddenFields(page, path) });
  expect(await read(path)).toMatchObject({ name: 'Corrected', amount: 900 });
});

test.each([
  ['both made the same change', { name: 'Same' }, []],
  ['both changed one field differently', { name: 'Mine', amount: '5' }, ['name']],
  ['the form does not say what it showed', { _shown: '', amount: '5' }, ['name', 'amount']],
])('when %s (%j), it asks about %j', async (_, mine, choices) => {
  const { path, typed, open } = await stored();
  const form = await open();
  await app.put(`/api${path}`, { ...typed, name: 'Same' });
  const { status, text } = await app.submit(path, { ...form, ...mine });
  const asked = Array.from(text.matchAll(/name="_choice_(\w+)" value="mine"/g), ([, name]) => name);
  expect([status, asked]).toEqual([409, choices]);
});

test('a form that came back with a mistake is still as stale as it was', async () => {
  const { path, typed, open } = await stored();
  const page = await app.submit(path, { ...(await open()), name: '' });
  await app.put(`/api${path}`, typed);
  expect((await app.submit(path, { ...typed, ...hiddenFields(page, path) })).status).toBe(409);
});

test.each([
  ['pay', ''],
  ['void', '/void'],
  ['delete', '/delete'],
])('a stale %s shows the new amount, and asks again', async (verb, page) => {
  const { path, typed } = await stored();
  const action = `${path}/${verb}`;
  const form = await formOn(path + page, action);
  await app.put(`/api${path}`, { ...typed, amount: 900 });
  const refusal = await app.submit(action, form);
  expect(refusal).toMatchObject({ status: 409, text: expect.stringContaining('900.00') });
  expect((await read(path)).status).toBe('OPEN');
  const again = hiddenFields(refusal, action);
  expect(tally(await times(5, () => app.submit(action, again)))).toEqual({ 303: 5 });
});

test("going Back does not overwrite another's change", async () => {
  const { path, typed, open } = await stored();
  const edit = await open();
  await app.submit(path, { ...edit, amount: 900 });
  await app.put(`/api${path}`, typed);
  expect((await app.submit(path, { ...edit, amount: 950 })).status).toBe(409);
});

test('a copy of the page, which has the same key, does not undo the other', async () => {
  const { path, open } = await stored();
  const edit = await open();
  await app.submit(path, { ...edit, amount: 900 });
  expect((await app.submit(path, { ...edit, name: 'Corrected' })).status).toBe(409);
});

test.each(['', '/pay'])(
  'after a 5xx on :id%s, the page admits doubt and keeps its key',
  async (verb) => {
    const { path, open } = await stored();
    const form = await open();
    const page = await withBrokenWrites(app.db, 'Invoice', () => app.submit(path + verb, form));
    expect(page.text).toContain('We cannot tell whether');
    expect(page.text).not.toMatch(/not saved|nothing was/i);
    expect(hiddenFields(page, path + verb)).toMatchObject({
      _key: expect.stringMatching(`^${form._key}(~|$)`),
      _version: form._version,
    });
  },
);

test('an edit form that is changed after Back is not saved again unasked', async () => {
  const { path, open } = await stored();
  const edit = await open();
  for (const [amount, status] of [
    [900, 303],
    [950, 409],
    [900, 303],
  ]) {
    expect((await app.submit(path, { ...edit, amount })).status).toBe(status);
    expect((await read(path)).amount).toBe(900);
  }
});

test("a user's text stays text on every page", async () => {
  const path = (await app.submit('/invoices', { name: ATTACK, number: ATTACK, amount: '1' }))
    .headers.location;
  const pages = ['', '/edit', '/void', '/delete'].map((suffix) => path + suffix);
  for (const page of ['/invoices?sortDir=desc', ...pages])
    expectEscaped(await app.get(page, BROWSER));
  await app.submit(`${path}/void`, {});
  expectEscaped(await app.get(`${path}/edit`, BROWSER));
  expectEscaped(await app.submit(`${path}/pay`, {}));
});

test('its error pages link to the list', async () => {
  for (const page of [
    await app.get('/invoices/99', BROWSER),
    await app.submit('/invoices/2/pay', {}),
  ])
    expect(page.text).toContain('href="/invoices">See all invoices');
});

test('paying leaves its notice', async () => {
  const { headers } = await app.submit('/invoices/1/pay', {});
  const cookie = headers['set-cookie'][0].split(';')[0];
  expect((await app.get(headers.location, { cookie })).text).toContain('The invoice is now paid.');
});

test.each(['pay', 'void'])(
  'the notice of %s does not stand over another such invoice',
  async (verb) => {
    const [first, second] = [await stored(), await stored()];
    await app.submit(`${first.path}/${verb}`, {});
    const [cookie] = (await app.submit(`${second.path}/${verb}`, {})).headers[
      'set-cookie'
    ][0].split(';');
    expect((await app.get(first.path, { cookie })).text).not.toContain('The invoice is now');
    expect((await app.get(second.path, { cookie })).text).toContain('The invoice is now');
  },
);

test.each([
  [{ dueDate: '2027-03-04', amount: '1900.50' }, '4 March 2027', '1,900.50'],
  [{ dueDate: '03/04/2027', amount: '1.900' }, '03/04/2027', '1.900'],
  [{ dueDate: '25/04/2027', amount: '1.900,50' }, '25/04/2027', '1.900,50'],
  [{ dueDate: '2027-02-31', amount: '7' }, '2027-02-31', '7.00'],
  [{ dueDate: '2027-04-03 (approx)', amount: '7' }, '2027-04-03 (approx)', '7.00'],
  [{ dueDate: '2027-25-04', amount: '7' }, '2027-25-04', '7.00'],
])("the changed page shows an owner's %j without guessing", async (stored, due, amount) => {
  const views = express();
  useViews(views, { reload: false });
  const model = {
    stored,
    id: 1,
    verb: 'Pay',
    navigation: [],
    error: { message: 'Changed.', timestamp: new Date().toISOString() },
  };
  const html = await promisify(views.render.bind(views))('invoices/changed', model);
  expect(html).toContain(`>${due}</dd>`);
  expect(html).toContain(`>Pay ${amount}</button>`);
});

test.each([
  ['2/edit', 'already paid. It can no longer be changed.'],
  ['2/void', 'already paid. It can no longer be voided.'],
  ['2/delete', 'already paid. It can no longer be deleted.'],
  ['4/edit', 'already void. It can no longer be changed.'],
])('the page %s says at once that the invoice is %s', async (path, words) => {
  const { status, text } = await app.get(`/invoices/${path}`, BROWSER);
  expect([status, text.includes('<form')]).toEqual([409, false]);
  expect(text).toContain(words);
});
