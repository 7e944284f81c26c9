import { expect, test } from 'vitest';
import { click, fill, follow, shown, submit } from './browser.js';

/** Tests, by clicking, a resource's forms when its record is deleted. `typed` gives new values by label. */
export function testDeletedMeanwhile(app, openTab, { section, noun, typed }) {
  async function tabOnNewRecord() {
    const page = await openTab(app.url);
    const values = typed();
    await page.goto(`${section}/new`);
    await fill(page, values);
    await submit(page, 'Save');
    await page.getByText('Saved.').waitFor();
    return { page, values, path: new URL(page.url()).pathname };
  }

  async function expectSavedAnew({ page, values, path }) {
    await page.getByText('Saved.').waitFor();
    expect(new URL(page.url()).pathname).not.toBe(path);
    expect(await shown(page, 'h1')).toBe(Object.values(values)[0]);
  }

  test(`a new ${noun} that is deleted, and saved again after Back, is stored`, async () => {
    const record = await tabOnNewRecord();
    const { page } = record;
    await follow(page, 'Delete');
    await submit(page, `Delete the ${noun}`);
    await page.getByText('Deleted.').waitFor();
    while (!page.url().endsWith('/new')) await page.goBack();
    await click(page, 'Save');
    await expectSavedAnew(record);
  });

  test(`an edit of a deleted ${noun} can be saved as a new one`, async () => {
    const { page, path } = await tabOnNewRecord();
    const values = typed();
    await follow(page, 'Edit');
    await fill(page, values);
    await app.delete(`/api${path}`);
    expect(await submit(page, 'Save')).toBe(404);
    expect(await shown(page, '.problem')).toContain(`This ${noun} was deleted`);
    expect(await page.getByRole('link', { name: 'Cancel' }).getAttribute('href')).toBe(section);
    await click(page, `Save as a new ${noun}`);
    await expectSavedAnew({ page, values, path });
  });
}
