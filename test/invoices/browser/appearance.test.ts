import { startApp, withBrokenWrites } from '../../support/app.js';
import { startBrowser, click } from '../../support/browser.js';
import { describeAppearance } from '../../support/appearance.js';
import { anInvoice } from '../samples.js';

const app = await startApp();
const openTab = await startBrowser();

await app.post('/api/invoices', {
  name: 'W'.repeat(200),
  number: 'W'.repeat(40),
  amount: 9_999_999_999.99,
});

async function afterAnotherEdit(page, button) {
  const { body } = await app.get('/api/invoices/3');
  await app.put('/api/invoices/3', { ...body, amount: body.amount + 800 });
  await click(page, button);
}

describeAppearance(app, openTab, {
  invoices: '/invoices?pageSize=4',
  'invoices-long': '/invoices',
  'invoices-problem': [
    '/invoices?pageSize=4',
    (page) =>
      withBrokenWrites(app.db, 'Invoice', () =>
        click(page, 'Pay').then(() => page.getByRole('alert').waitFor()),
      ),
  ],
  invoice: '/invoices/1',
  'invoice-long': '/invoices/5',
  'invoice-paid': '/invoices/2',
  'invoice-mistakes': ['/invoices/new', (page) => click(page, 'Save')],
  'invoice-delete': '/invoices/1/delete',
  'invoice-void': '/invoices/5/void',
  'invoice-edit-paid': '/invoices/2/edit',
  'invoice-deleted': [
    '/invoices',
    async (page) => {
      const { id } = (await app.post('/api/invoices', anInvoice())).body;
      await page.goto(`/invoices/${id}/edit`);
      await app.delete(`/api/invoices/${id}`);
      await click(page, 'Save');
    },
  ],
  'invoice-conflict': ['/invoices/3/edit', (page) => afterAnotherEdit(page, 'Save')],
  'invoice-choice': [
    '/invoices/3/edit',
    (page) =>
      page
        .getByLabel('Amount')
        .fill('5')
        .then(() => afterAnotherEdit(page, 'Save')),
  ],
  'invoice-changed': [
    '/invoices/3',
    (page) => afterAnotherEdit(page, 'Pay').then(() => page.waitForURL('**/pay')),
  ],
  'invoice-unsure': [
    '/invoices/3/void',
    (page) => withBrokenWrites(app.db, 'Invoice', () => click(page, 'Void')),
  ],
  'invoice-problem': [
    '/invoices/3',
    (page) =>
      withBrokenWrites(app.db, 'Invoice', () =>
        click(page, 'Pay').then(() => page.getByRole('alert').waitFor()),
      ),
  ],
});
