import fs from 'node:fs';
import path from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

/** The headless shell opens a tab in half the time, but has no back/forward cache, and asks for no icon. */
function findChromium(isWhole) {
  const names = [
    ...(isWhole ? [] : ['chromium-headless-shell']),
    'chromium',
    'chromium-browser',
    'google-chrome',
  ];
  const onPath = names.flatMap((name) =>
    process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH ?? onPath.find((file) => fs.existsSync(file));
  if (!found) throw new Error('No Chromium on PATH. Install one, or set CHROMIUM_PATH.');
  return found;
}

/** Gives a function that opens a tab. A test fails if its tab logs an error or calls another host. */
export async function startBrowser(
  args = [],
  { keepsLivePages = false, isWhole = keepsLivePages } = {},
) {
  const browser = await chromium.launch({
    executablePath: findChromium(isWhole),
    args: ['--disable-quic', ...args],
    ignoreDefaultArgs: keepsLivePages ? ['--disable-back-forward-cache'] : [],
  });
  afterAll(() => browser.close());

  return async function openTab(
    baseURL,
    { expected = /^The Cross-Origin-Opener-Policy header has been ignored/, ...options } = {},
  ) {
    const page = await browser.newPage({ baseURL, ...options });
    const complaints = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => {
      // Chromium logs every failed response. Pages and API calls fail on purpose here; assets do not.
      const isPlanned =
        /^Failed to load resource/.test(message.text()) &&
        !/\/assets\/|favicon/.test(message.location().url);
      if (message.type() === 'error' && !isPlanned && !expected.test(message.text()))
        complaints.push(`${page.url()}: ${message.text()}`);
    });
    page.on('request', (request) => {
      if (/^http/.test(request.url()) && !request.url().startsWith(baseURL))
        complaints.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    return page;
  };
}

export async function expectNoSidewaysScroll(page) {
  await page.evaluate(() => document.fonts.ready);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect(overflow, page.url()).toBeLessThanOrEqual(0);
}

/** Swagger UI's markup is not ours, and a framed error page is checked at its own address. */
export async function expectAccessible(page) {
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate(() =>
    globalThis.axe.run({ exclude: ['#reference'] }, { iframes: false }),
  );
  expect(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    page.url(),
  ).toEqual([]);
  expect(passes.length).toBeGreaterThan(0);
}

export const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();
export const shown = (page, selector) => page.locator(selector).first().innerText();

/** Presses a form's button, and gives the status of its POST. */
export async function submit(page, name) {
  const posted = page.waitForResponse((response) => response.request().method() === 'POST');
  await page.getByRole('button', { name }).click();
  const status = (await posted).status();
  await page.waitForLoadState();
  return status;
}

export async function fill(page, values) {
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label).fill(value);
}

export const click = (page, name) => page.getByRole('button', { name }).first().click();

export const ARABIC = 'مقدمة في Node.js للمبتدئين!';

/** Each showing of `ARABIC` in the page's text must have its first word to the right of its last. */
export async function expectRightToLeft(page, count) {
  const directions = await page.evaluate((words) => {
    const walker = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT);
    const found = [];
    for (let node; (node = walker.nextNode());) {
      const start = node.data.indexOf(words);
      if (start < 0 || node.parentElement.matches('textarea')) continue;
      const [first, last] = [start, start + words.length - 2].map((offset) => {
        const range = new Range();
        range.setStart(node, offset);
        range.setEnd(node, offset + 1);
        return range.getBoundingClientRect().x;
      });
      found.push(first > last ? 'rtl' : 'ltr');
    }
    const fields = [...document.querySelectorAll('input, textarea')].filter(
      ({ value }) => value === words,
    );
    return [...found, ...fields.map((field) => getComputedStyle(field).direction)];
  }, ARABIC);
  expect(directions, page.url()).toEqual(Array(count).fill('rtl'));
}

/** In print, the page keeps its heading and loses its menu and buttons. */
export async function expectPrintable(page, name) {
  await page.emulateMedia({ media: 'print', colorScheme: 'dark' });
  expect(await page.locator('nav a:visible, .button:visible, .colophon:visible').count()).toBe(0);
  expect(await page.locator('h1').evaluate((h1) => getComputedStyle(h1).color)).toBe(
    'rgb(33, 29, 26)',
  );
  await page.pdf({ path: `screenshots/print-${name}.pdf` });
}
