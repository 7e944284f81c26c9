// Each browser runs this, with its back/forward cache on and off.
import { expect, test } from 'vitest';
import { visitorOf } from '../../support/visitor.js';
import { anInvoice } from '../samples.js';

export function testBackToChanged(app, openTab) {
  test('shows the page that said it had changed, whose button still pays', async () => {
    const { body: invoice } = await app.post('/api/invoices', anInvoice());
    const path = `/api/invoices/${invoice.id}`;
    const visitor = visitorOf(await openTab(app.url), app.url);
    await visitor.open(`/invoices/${invoice.id}`);
    await app.put(path, { ...invoice, amount: 1900.5 });
    await visitor.follow('[data-pay] button');
    await visitor.follow('.brand');
    await visitor.back();
    await visitor.sees('h1', 'This invoice has changed');
    expect((await app.get(path)).body.status).toBe('OPEN');

    await visitor.follow('[data-pay] button');
    await visitor.sees('.notice', 'The invoice is now paid.');
    await visitor.back();
    await visitor.sees('.problem', 'This is what was stored then.');
    expect(visitor.questions).toEqual([]);
  });
}
