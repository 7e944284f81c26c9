import { describe, expect, test } from 'vitest';
import { expectAccessible, expectNoSidewaysScroll } from './browser.js';

/**
 * Adds a test for each page, which is a path or `[path, what to do there]`. It also leaves a picture of
 * each in screenshots/, for a person to look at.
 */
export function describeAppearance(app, openTab, pages) {
  describe.each([360, 1280])('at %i px', (width) => {
    test.each(Object.keys(pages))('%s fits, and is accessible in light and dark', async (name) => {
      const [path, act] = [pages[name]].flat();
      const page = await openTab(new URL(path, app.url).origin, {
        viewport: { width, height: 760 },
      });
      await page.goto(path);
      await act?.(page);
      await page.waitForLoadState();
      const backgrounds = new Set();
      for (const colorScheme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme });
        await expectNoSidewaysScroll(page);
        await expectAccessible(page);
        backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
        await page.screenshot({
          path: `screenshots/${width}-${colorScheme}-${name}.png`,
          fullPage: true,
          caret: 'initial',
        });
      }
      expect(backgrounds.size).toBe(2);
    });
  });
}
