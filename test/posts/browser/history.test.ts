import { describe } from 'vitest';
import { startApp } from '../../support/app.js';
import { startBrowser } from '../../support/browser.js';
import { testHistory } from './history.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });

describe.each([
  ['loads pages again', false, await startBrowser([], { isWhole: true })],
  ['keeps live pages', true, await startBrowser([], { keepsLivePages: true })],
])('in a Chromium that %s', (_, keepsLivePages, openTab) =>
  testHistory(app, openTab, { keepsLivePages }),
);
