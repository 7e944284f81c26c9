import { promisify } from 'node:util';
import express from 'express';
import { expect, test } from 'vitest';
import { useViews } from '../../src/http/views.js';

test('a model may have members that cannot be variables, and may change between renders', async () => {
  const app = express();
  useViews(app, { reload: false });
  const render = promisify(app.render.bind(app));
  expect(await render('partials/status', { status: 404 })).toContain('>404<');
  const awkward = { public: 1, 'page-title': 2, include: 3, status: '<b>' };
  expect(await render('partials/status', awkward)).toContain('>&lt;b&gt;<');
});
