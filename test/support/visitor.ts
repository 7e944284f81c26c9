// What a visitor does in a tab, in the few calls that Playwright's and Puppeteer's pages share. Navigation
// events are unreliable around Back, so each step asks the document whether it has been replaced.
import { expect } from 'vitest';

const PATIENCE = { timeout: 20_000 };

export function visitorOf(page, origin) {
  const questions = [];
  let isWillingToLeave = false;
  page.on('dialog', (dialog) => {
    questions.push(dialog.type());
    void (isWillingToLeave ? dialog.accept() : dialog.dismiss());
  });

  /** A call that meets a page as it unloads may fail, or get no answer. */
  const ask = (question, argument) =>
    Promise.race([
      page.evaluate(question, argument).catch(String),
      new Promise((resolve) => setTimeout(resolve, 2000, 'No answer')),
    ]);

  let steps = 0;
  /** Gives whether the next page came. It does not if the browser asked, and the visitor stayed. */
  async function navigate(action) {
    const [step, asked] = [(steps += 1), questions.length];
    await page.evaluate((step) => (globalThis.leftAtStep = step), step);
    await action();
    const hasStayed = () => !isWillingToLeave && questions.length > asked;
    const isNext = (step) =>
      globalThis.leftAtStep !== step &&
      // Between two pages, Firefox may hold a blank document, which is complete at once.
      location.href !== 'about:blank' &&
      document.readyState === 'complete';
    await expect.poll(async () => hasStayed() || ask(isNext, step), PATIENCE).toBe(true);
    return !hasStayed();
  }

  /** With the real mouse, since a browser asks only a visitor who has used the page. */
  async function click(selector) {
    const [x, y] = await page.evaluate((selector) => {
      const element = document.querySelector(selector);
      element.scrollIntoView({ block: 'center', behavior: 'instant' });
      const { x, y, width, height } = element.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }, selector);
    await page.mouse.click(x, y);
  }

  /** It returns before the page unloads, which would leave the call without an answer. */
  const activate = (selector) =>
    page.evaluate((selector) => {
      const element = document.querySelector(selector);
      setTimeout(() => element.click());
    }, selector);

  return {
    questions,
    agreeToLeave: () => (isWillingToLeave = true),
    open: (path) => page.goto(origin + path),
    click,
    async type(selector, text) {
      await click(selector);
      await page.evaluate((selector) => document.querySelector(selector).select(), selector);
      await page.keyboard.type(text);
    },
    follow: (selector) => navigate(() => activate(selector)),
    save: () => navigate(() => activate('.button.primary')),
    back: () => navigate(() => page.evaluate(() => void setTimeout(() => history.back()))),
    reload: () => navigate(() => page.evaluate(() => void setTimeout(() => location.reload()))),
    /** Waits for the element to hold this text, or for a field this value. */
    sees(selector, text) {
      const read = (selector) => {
        const element = document.querySelector(selector);
        return element ? (element.value ?? element.textContent) : `Only: ${document.title}`;
      };
      return expect.poll(() => ask(read, selector), PATIENCE).toContain(text);
    },
  };
}
