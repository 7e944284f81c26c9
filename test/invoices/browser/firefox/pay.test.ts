import { describe, expect, test } from 'vitest';
import { startFirefox } from '../../../../compat/firefox.js';
import { startApp } from '../../../support/app.js';
import { withOutage } from '../../../support/outages.js';
import { visitorOf } from '../../../support/visitor.js';
import { anInvoice } from '../../samples.js';
import { testBackToChanged } from '../history.js';

const app = await startApp();
const openTab = await startFirefox();

async function begin() {
  const { id } = (await app.post('/api/invoices', anInvoice())).body;
  const status = async () => (await app.get(`/api/invoices/${id}`)).body.status;
  return { id, status, visitor: visitorOf(await openTab(), app.url) };
}

test('an invoice is paid on its page', async () => {
  const { id, status, visitor } = await begin();
  await visitor.open(`/invoices/${id}`);
  await visitor.save();
  await visitor.sees('.notice', 'The invoice is now paid.');
  expect(await status()).toBe('PAID');
});

test('in the list, a payment that fails after its commit is in doubt until Pay is pressed again', async () => {
  const { status, visitor } = await begin();
  await visitor.open('/invoices?sortDir=desc');
  await withOutage(app.db, 'after the commit', async () => {
    await visitor.click('[data-pay] button');
    await visitor.sees('[role=alert]', 'We cannot tell whether this was paid');
  });
  expect(await status()).toBe('PAID');
  await visitor.click('[data-pay] button');
  await visitor.sees('.badge', 'PAID');
});

describe.each([
  ['keeps live pages', openTab],
  ['loads pages again', await startFirefox({ keepsLivePages: false })],
])('in a Firefox that %s, Back to an invoice', (_, open) => testBackToChanged(app, open));
