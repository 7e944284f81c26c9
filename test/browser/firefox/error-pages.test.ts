import { expect, test } from 'vitest';
import { startFirefox } from '../../../compat/firefox.js';
import { startApp } from '../../support/app.js';
import { failingApp } from '../../support/edited-app.js';
import { visitorOf } from '../../support/visitor.js';

const app = await startApp({}, await failingApp());
const openTab = await startFirefox();

test.each([
  ['/nowhere', 'We could not find that'],
  ['/fail/bug', 'The fault is ours, not yours'],
  ['/errors/%zz', 'Something is wrong with that request'],
])('%s gets the page “%s”, styled, and with a way on', async (path, heading) => {
  const page = await openTab();
  const visitor = visitorOf(page, app.url);
  await page.setViewport({ width: 390, height: 800 });
  await visitor.open(path);
  await visitor.sees('h1', heading);
  const looks = await page.evaluate(async () => ({
    fonts: [...(await document.fonts.ready)].some(({ status }) => status === 'loaded'),
    scrollsSideways: document.documentElement.scrollWidth > innerWidth,
  }));
  expect(looks).toEqual({ fonts: true, scrollsSideways: false });
  await visitor.follow('.actions a');
  await visitor.back();
  await visitor.sees('h1', heading);
});
