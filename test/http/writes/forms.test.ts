import { expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../../support/app.js';
import { hiddenFields } from '../../support/forms.js';
import { BROWSER, tally, times } from '../../support/http.js';
import { anInvoice, aPost } from '../../support/samples.js';

const app = await startApp();
const formOn = async (page, action) => hiddenFields(await app.get(page, BROWSER), action);
const read = async (path) => (await app.get(`/api${path}`)).body;

async function stored() {
  const typed = anInvoice({ amount: '100.00', dueDate: '' });
  const path = (await app.submit('/invoices', typed)).headers.location;
  const open = async () => ({ ...typed, ...(await formOn(`${path}/edit`, path)) });
  return { path, typed, open };
}

test('a stale form is shown beside what is stored, and can then be saved on purpose', async () => {
  const { path, open } = await stored();
  const [first, second] = [await open(), { ...(await open()), name: 'Corrected' }];
  await app.submit(path, { ...first, amount: '900' });
  const page = await app.submit(path, second);
  expect([page.status, (await app.lineOf(page)).code]).toEqual([409, 'EDIT_CONFLICT']);
  expect(page.text).toMatch(/value="Corrected".*>Hosting<.*value="100.00".*>900.00</s);
  expect(await read(path)).toMatchObject({ name: 'Hosting', amount: 900 });

  expect((await app.submit(path, { ...second, ...hiddenFields(page, path) })).status).toBe(303);
  expect(await read(path)).toMatchObject({ name: 'Corrected', amount: 100 });
});

test('a form that came back with a mistake is still as stale as it was', async () => {
  const { path, typed, open } = await stored();
  const page = await app.submit(path, { ...(await open()), name: '' });
  await app.put(`/api${path}`, typed);
  expect((await app.submit(path, { ...typed, ...hiddenFields(page, path) })).status).toBe(409);
});

test.each([
  ['pay', ''],
  ['void', ''],
  ['delete', '/delete'],
])('a stale %s shows the new amount, and asks again', async (verb, page) => {
  const { path, typed } = await stored();
  const action = `${path}/${verb}`;
  const form = await formOn(path + page, action);
  await app.put(`/api${path}`, { ...typed, amount: 900 });
  const refusal = await app.submit(action, form);
  expect(refusal).toMatchObject({ status: 409, text: expect.stringContaining('900.00') });
  expect((await read(path)).status).toBe('OPEN');
  const again = hiddenFields(refusal, action);
  expect(tally(await times(5, () => app.submit(action, again)))).toEqual({ 303: 5 });
});

test('going Back and changing a form is a new submission', async () => {
  const form = await formOn('/posts/new', '/posts');
  const [one, two] = [aPost(form), aPost(form)];
  const paths = [];
  for (const post of [one, one, two])
    paths.push((await app.submit('/posts', post)).headers.location);
  expect(paths).toEqual(['/posts/6', '/posts/6', '/posts/7']);

  const { path, open } = await stored();
  const edit = await open();
  for (const amount of [900, 950, 900]) {
    expect((await app.submit(path, { ...edit, amount })).status).toBe(303);
    expect((await read(path)).amount).toBe(amount);
  }
});

test("going Back does not overwrite another's change", async () => {
  const { path, typed, open } = await stored();
  const edit = await open();
  await app.submit(path, { ...edit, amount: 900 });
  await app.put(`/api${path}`, typed);
  expect((await app.submit(path, { ...edit, amount: 950 })).status).toBe(409);
});

test('a copy of the page, which has the same key, does not undo the other', async () => {
  const { path, open } = await stored();
  const edit = await open();
  await app.submit(path, { ...edit, amount: 900 });
  expect((await app.submit(path, { ...edit, name: 'Corrected' })).status).toBe(409);
});

test.each(['', '/pay'])(
  'after a 5xx on :id%s, the page admits doubt and keeps its key',
  async (verb) => {
    const { path, open } = await stored();
    const form = await open();
    const page = await withBrokenWrites(app.db, 'Invoice', () => app.submit(path + verb, form));
    expect(page.text).toContain('We cannot tell whether');
    expect(page.text).not.toMatch(/not saved|nothing was/i);
    expect(hiddenFields(page, path + verb)).toMatchObject({
      _key: form._key,
      _version: form._version,
    });
  },
);

test('a stored row with nothing to see in its title can be reached from the list', async () => {
  const data = { title: '\u200B', description: 'd', content: 'c' };
  const { id } = await app.db.query(({ post }) => post.create({ data }));
  expect((await app.get('/posts')).text).toContain(`href="/posts/${id}">(untitled)<`);
});

test('a form that is sent again much later does not say that it saved now', async () => {
  const post = aPost(await formOn('/posts/new', '/posts'));
  async function notice() {
    const { headers } = await app.submit('/posts', post);
    const cookie = headers['set-cookie'][0].split(';')[0];
    return /class="notice"[^>]*>([^<]*)/.exec(
      (await app.get(headers.location, { cookie })).text,
    )[1];
  }
  expect([await notice(), await notice()]).toEqual(['Saved.', 'Saved.']);
  await app.db.query(({ idempotencyKey }) =>
    idempotencyKey.updateMany({ data: { createdAt: new Date(Date.now() - 60_000) } }),
  );
  expect(await notice()).toContain('sent before');
});
