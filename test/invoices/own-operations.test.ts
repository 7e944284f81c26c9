import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { testResponsesFitDocument } from '../support/contract.js';
import { appEditedWith } from '../support/edited-app.js';
import { anInvoice } from './samples.js';

const create = await appEditedWith({
  'export const catalogue': `import { z } from 'zod';
    import { bindId, bindJson } from './http/binding/bind.js';
    import { restController } from './http/rest.js';
    const body = z.object({ minutes: z.int() }).meta({ id: 'ExtraInput' });
    const operations = {
      'post /api/invoices/:id/extras': { id: 'addExtra', body, returns: body },
      'delete /api/invoices/:id/extras/:extraId': { id: 'deleteExtra', returns: '7' },
    };
    const extras = () => restController({ name: 'extras', prefix: '/invoices/:id/extras' })
      .post('/', async (req, res) => res.json(await bindJson(req, body)))
      .delete('/:extraId', (req, res) => res.type('text').send(String(bindId(req, 'extraId'))));
    features.push({ create: () => ({ controllers: [extras()], api: { tag: 'Extras', operations } }) });`,
});
const app = await startApp({}, create);

test("an owner's operations below an invoice need input that the shared tests do not know", async () => {
  expect((await app.post('/api/invoices/1/extras', anInvoice())).status).toBe(400);
  expect((await app.post('/api/invoices/1/extras', { minutes: 5 })).status).toBe(200);
});

await testResponsesFitDocument(app, {
  table: 'Invoice',
  list: '/api/invoices',
  sample: anInvoice,
  taken: { number: 'CRTQW225' },
});
