// Each page that has a Pay button, on a bad network.
import { describe, expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { click, expectAccessible, follow, shown, startBrowser } from '../../support/browser.js';
import { tcpProxy } from '../../support/proxy.js';
import { anInvoice } from '../samples.js';
import { testBackToChanged } from './history.js';

const app = await startApp();
const openTab = await startBrowser();
const openKeepingPages = await startBrowser([], { keepsLivePages: true });

const UNSURE = 'We cannot tell whether this was paid';
const newInvoice = async (values) => (await app.post('/api/invoices', anInvoice(values))).body;
const statusOf = async ({ id }) => (await app.get(`/api/invoices/${id}`)).body.status;
const paid = (page) => page.locator('.badge').first().getByText('PAID').waitFor();

/** Each brings the tab to a page whose first Pay button is for this invoice. */
const PAGES = {
  list: (page) => page.goto('/invoices/?sortDir=desc'),
  invoice: (page, { id }) => page.goto(`/invoices/${id}`),
  async changed(page, invoice) {
    await page.goto(`/invoices/${invoice.id}`);
    await app.put(`/api/invoices/${invoice.id}`, { ...invoice, amount: 1900.5 });
    await click(page, 'Pay');
    await page.getByRole('heading', { name: 'This invoice has changed' }).waitFor();
    await page.waitForLoadState();
  },
};

describe.each(Object.keys(PAGES))('on the %s page', (name) => {
  async function open(origin = app.url, options = {}) {
    const invoice = await newInvoice();
    const page = await openTab(origin, options);
    await PAGES[name](page, invoice);
    return { page, invoice };
  }

  test('a payment that gets no answer says that it is under way, and then that we cannot tell', async () => {
    let isSwallowing = false;
    const port = await tcpProxy(new URL(app.url).port, (client, server) =>
      client.pipe(server).on('data', (data) => isSwallowing || client.write(data)),
    );
    const { page, invoice } = await open(`http://127.0.0.1:${port}`);
    await page.waitForLoadState('networkidle');
    const button = page.getByRole('button', { name: 'Pay' }).first();
    const label = await button.innerText();
    isSwallowing = true;
    await button.click({ noWaitAfter: true });
    await page.getByRole('button', { name: 'Paying…' }).waitFor({ timeout: 5000 });
    await page.getByText(UNSURE).waitFor({ timeout: 15_000 });
    expect([await button.innerText(), await statusOf(invoice)]).toEqual([label, 'PAID']);
    expect(await shown(page, 'main')).not.toContain('Nothing was done');

    isSwallowing = false;
    await expectAccessible(page);
    await page.screenshot({ path: `screenshots/pay-unsure-${name}.png` });
    await button.click();
    await paid(page);
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  test.each([
    ['is dropped', (route) => route.abort(), 'did not answer'],
    ["gets a gateway's JSON", { status: 504, json: { message: 'Timed out' } }, '504'],
    ["gets a gateway's page", { status: 502, body: '<h1>Bad Gateway</h1>' }, '502'],
    ["gets a hotel's login page", { status: 200, body: '<h1>Welcome</h1>' }, '200'],
    ['gets JSON that is no invoice', { status: 200, json: {} }, '200'],
  ])('a payment that %s says that we cannot tell, and can be made again', async (_, how, why) => {
    const { page } = await open();
    const answer = typeof how === 'function' ? how : (route) => route.fulfill(how);
    await page.route('**/pay', answer, { times: 1 });
    await click(page, 'Pay');
    expect(await shown(page, '[role=alert]')).toMatch(new RegExp(`${why}.*${UNSURE}`));
    expect(await page.getByText('ErrorDetails').count()).toBe(0);
    await click(page, 'Pay');
    await paid(page);
  });

  test('on a phone, that we cannot tell is brought into view', async () => {
    const viewport = { width: 390, height: 500 };
    const { page } = await open(app.url, { viewport });
    await page.route('**/pay', (route) => route.abort());
    const button = page.getByRole('button', { name: 'Pay' }).first();
    await button.evaluate((it) => it.scrollIntoView({ block: 'end' }));
    await button.click();
    const bottom = async () => {
      const { y, height } = await page.getByText(UNSURE).boundingBox();
      return y + height;
    };
    await expect.poll(bottom).toBeLessThanOrEqual(viewport.height);
    await page.screenshot({ path: `screenshots/pay-unsure-phone-${name}.png` });
  });

  test("once we cannot tell, a gateway's refusal does not settle it, and the app's answer does", async () => {
    const { page } = await open();
    for (const status of [504, 429, 408]) {
      await page.route('**/pay', (route) => route.fulfill({ status, json: {} }), { times: 1 });
      await click(page, 'Pay');
      await expect
        .poll(() => shown(page, '[role=alert]'))
        .toMatch(new RegExp(`${status}.*${UNSURE}`));
    }
    await click(page, 'Pay');
    await paid(page);
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  test('with a token, the password is asked for, and the invoice is paid', async () => {
    const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
    const httpCredentials = { username: 'me', password: 'secret' };
    const { page, invoice } = await open(guarded.url, { httpCredentials });
    await click(page, 'Pay');
    await paid(page);
    expect(await statusOf(invoice)).toBe('PAID');
  });

  test('with scripts off, the form posts', async () => {
    const { page } = await open(app.url, { javaScriptEnabled: false });
    await click(page, 'Pay');
    expect(await shown(page, '.notice')).toBe('The invoice is now paid.');
  });
});

test("paying on an invoice's page ends with its notice, and a refusal with its page", async () => {
  const invoice = await newInvoice();
  const [first, second] = [await openTab(app.url), await openTab(app.url)];
  for (const page of [first, second]) await PAGES.invoice(page, invoice);
  await click(first, 'Pay');
  expect(await shown(first, '.notice')).toBe('The invoice is now paid.');
  await click(second, 'Pay');
  expect(await shown(second, '.failure .lead')).toContain('is already paid');
});

describe("an owner's changes to the invoice's page", () => {
  async function invoicePage() {
    const invoice = await newInvoice();
    const page = await openTab(app.url);
    await PAGES.invoice(page, invoice);
    return { page, invoice };
  }

  test('a listener can call the payment off', async () => {
    const { page } = await invoicePage();
    await page.evaluate(() => document.addEventListener('submit', (e) => e.preventDefault()));
    await click(page, 'Pay');
    expect(await shown(page, '.actions button')).toBe('Pay');
    expect(await shown(page, '.badge')).toBe('OPEN');
  });

  test("a button's own value is sent", async () => {
    const { page } = await invoicePage();
    await page.evaluate(() =>
      Object.assign(document.querySelector('button'), { name: 'by', value: 'card' }),
    );
    const [request] = await Promise.all([page.waitForRequest('**/pay'), click(page, 'Pay')]);
    expect(request.postData()).toContain('by=card');
  });

  /** Adds the markup to the element, presses its button "Mine", and gives the request that follows. */
  async function requestAfter(page, selector, markup) {
    await page.locator(selector).evaluate((it, html) => (it.innerHTML += html), markup);
    const sent = page.waitForRequest(/\/(pay|void)/);
    await click(page, 'Mine');
    const request = await sent;
    await request.response();
    return request;
  }

  test('a second button in the Pay form goes to its own address', async () => {
    const { page, invoice } = await invoicePage();
    const button = `<button formaction="/invoices/${invoice.id}/void">Mine</button>`;
    await requestAfter(page, '.actions form', button);
    expect(await statusOf(invoice)).toBe('VOID');
  });

  test('a GET form to the same address does not pay', async () => {
    const { page, invoice } = await invoicePage();
    const form = `<form action="/invoices/${invoice.id}/pay"><button>Mine</button></form>`;
    const request = await requestAfter(page, '.actions', form);
    expect([request.method(), await statusOf(invoice)]).toEqual(['GET', 'OPEN']);
  });

  test.each([
    ['', 'application/x-www-form-urlencoded'],
    ['enctype="multipart/form-data"', 'multipart/form-data'],
  ])('another form whose address ends in /pay is sent by the browser (%s)', async (how, type) => {
    const { page } = await invoicePage();
    const form = `<form method="post" action="/transfers/1/pay" ${how}><input type="file" name="slip"><button>Mine</button></form>`;
    const request = await requestAfter(page, '.actions', form);
    expect(request.isNavigationRequest()).toBe(true);
    expect(request.headers()['content-type']).toContain(type);
  });

  test('a redirect to another page is followed', async () => {
    const { page } = await invoicePage();
    await page.route('**/pay', (route) =>
      route.fulfill({ status: 303, headers: { location: '/posts' } }),
    );
    await click(page, 'Pay');
    await page.waitForURL('**/posts');
    expect(page.url()).toBe(`${app.url}/posts`);
  });
});

test("the app's own refusal of a payment settles a doubt", async () => {
  const page = await openTab(app.url);
  await PAGES.list(page, await newInvoice());
  await page.route('**/pay', (route) => route.abort(), { times: 1 });
  await click(page, 'Pay');
  await page.getByText(UNSURE).waitFor();
  const json = { code: 'BUSINESS_RULE_VIOLATED', message: 'Card declined.', requestId: '1' };
  await page.route('**/pay', (route) => route.fulfill({ status: 422, json }));
  await click(page, 'Pay');
  await expect.poll(() => shown(page, '[role=alert] strong')).toBe('Card declined.');
  await page.route('**/pay', (route) => route.fulfill({ status: 429 }));
  await click(page, 'Pay');
  await expect.poll(() => shown(page, '[role=alert] strong')).toMatch(/status 429\.$/);
});

test("a gateway's refusal is shown in the row by its status", async () => {
  const page = await openTab(app.url);
  await PAGES.list(page, await newInvoice());
  await page.route('**/pay', (route) =>
    route.fulfill({ status: 403, json: { message: 'Not you.' } }),
  );
  await click(page, 'Pay');
  expect(await shown(page, '[role=alert] strong')).toBe(
    'The server answered with the status 403: “Not you.”',
  );
});

test.each([
  ['2028-02-29', '29 February 2028'],
  [null, 'No due date'],
])('the changed page shows the amount and the date %s as other pages do', async (dueDate, due) => {
  const page = await openTab(app.url);
  await PAGES.changed(page, await newInvoice({ dueDate }));
  expect((await page.locator('dd').allInnerTexts()).slice(2, 4)).toEqual(['1,900.50', due]);
});

describe.each([
  ['loads pages again', openTab],
  ['keeps live pages', openKeepingPages],
])('in a browser that %s, Back to an invoice', (_, open) => {
  testBackToChanged(app, open);

  test.each([
    ['paid', (path) => app.post(`${path}/pay`), 'PAID'],
    ['deleted', (path) => app.delete(path), '404'],
  ])('shows that it has been %s', async (_what, change, expected) => {
    const invoice = await newInvoice();
    const page = await open(app.url);
    await PAGES.invoice(page, invoice);
    await follow(page, 'Invoices');
    await page.locator('table').waitFor();
    await change(`/api/invoices/${invoice.id}`);
    await page.evaluate(() => history.back());
    const text = () => document.querySelector('article')?.textContent;
    await expect
      .poll(() => page.evaluate(text).catch(String), { timeout: 10_000 })
      .toContain(expected);
  });
});
