// `writes.form` for an owner's form with checkboxes, lists, other names and files, behind each parser.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { editable } from '../../src/http/writes/submission.js';
import { startApp } from '../support/app.js';
import { appEditedWith } from '../support/edited-app.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';

const uploads = temporaryFolder();
afterAll(() => removeFolder(uploads));
const store = (globalThis.storeOfOtherControls = {});

const app = await startApp(
  {},
  await appEditedWith({
    'export const catalogue': `import multerHere from 'multer-for-tests';
      import * as zodHere from 'zod';
      import * as binders from './http/binding/bind.js';
      import * as forms from './http/forms.js';
      import * as submission from './http/writes/submission.js';
      import * as serviceErrors from './errors/service.errors.js';

      const store = globalThis.storeOfOtherControls;
      const input = zodHere.z.object({
        'short-text': zodHere.z.string(),
        'address[city]': zodHere.z.string().default(''),
        urgent: zodHere.z.string().default(''),
        tags: zodHere.z.array(zodHere.z.string()).default([]),
        'post[labels][]': zodHere.z.array(zodHere.z.string()).default([]),
      });
      const stored = async () => submission.editable(String(store.version), store.row);
      const save = async (req, condition) => {
        const row = await binders.bindForm(req, input);
        if (req.path === '/extended') Object.assign(row, { 'address[city]': req.body.address.city, 'post[labels][]': req.body.post?.labels ?? [] });
        if (condition && !condition.oneOf.includes(String(store.version))) throw new serviceErrors.EditConflict('note');
        Object.assign(store, { row, version: store.version + 1 });
        return { status: 303, location: '/', version: String(store.version) };
      };
      const elsewhere = { _handleFile: (_req, file, done) => file.stream.resume().on('end', () => done(null, {})) };
      const parsers = {
        own: [],
        extended: [express.urlencoded({ extended: true })],
        memory: [multerHere().single('photo')],
        disk: [multerHere({ dest: ${JSON.stringify(uploads)} }).fields([{ name: 'photo' }])],
        audited: [express.urlencoded(), (req, _res, next) => next(void (req.body.audit = { at: Math.random() }))],
        unknown: [multerHere().any(), (req, _res, next) => next(void Object.assign(req, { body: { ...req.body }, files: undefined }))],
        elsewhere: [multerHere({ storage: elsewhere }).any()],
      };
      const page = ({ verdict: { model } }) => ({ type: 'application/json', body: JSON.stringify(model) });
      features.push({ create({ writes }) {
        const pages = kernel.controller({ name: 'otherControls' });
        for (const [name, use] of Object.entries(parsers))
          pages.post('/' + name, writes.form(save), { ...forms.backToForm('form', stored), use });
        const asJson = kernel.advice({ name: 'asJson', appliesTo: { controllers: [pages] }, renderers: { page } });
        return { controllers: [pages], advices: [asJson] };
      } });`,
  }),
);

const ROW = {
  'short-text': 'Old',
  'address[city]': 'Leeds',
  urgent: '',
  tags: ['a'],
  'post[labels][]': ['x'],
};
beforeEach(() => Object.assign(store, { row: ROW, version: 1 }));
const load = () => ({ ...editable(String(store.version), store.row), _key: randomUUID() });
const theyChange = (changes) =>
  Object.assign(store, { row: { ...store.row, ...changes }, version: store.version + 1 });

/** Sends what a browser would, and gives the status with the model of the page. */
async function submit(parser, values, photo) {
  const body = ['own', 'extended', 'audited'].includes(parser)
    ? new URLSearchParams()
    : new FormData();
  for (const [name, value] of Object.entries(values))
    for (const text of [value].flat().filter(Boolean)) body.append(name, text);
  if (photo) body.append('photo', new Blob([photo]), 'photo.png');
  const options = { method: 'POST', body, headers: { accept: 'text/html' }, redirect: 'manual' };
  const response = await fetch(`${app.url}/${parser}`, options);
  return { status: response.status, ...(response.status > 303 && (await response.json())) };
}
const again = ({ values, stored }) => {
  const controls = Object.fromEntries(Object.keys(ROW).map((name) => [name, values[name]]));
  return { ...controls, _version: stored._version, _shown: stored._shown, _key: randomUUID() };
};

describe.each(['own', 'extended', 'memory'])('behind the parser %s', (parser) => {
  test.each([
    [{}, { 'address[city]': 'York' }],
    [{}, { urgent: 'on' }],
    [{ urgent: 'on' }, { urgent: '' }],
    [{}, { tags: ['a', 'b'] }],
    [{ tags: ['a', 'b'] }, { tags: [] }],
    [{ tags: [] }, { tags: ['b'] }],
  ])('from %j, their change to %j is kept beside mine', async (start, theirs) => {
    theyChange(start);
    const form = load();
    theyChange(theirs);
    const page = await submit(parser, { ...form, 'short-text': 'Mine' });
    expect(page).toMatchObject({ status: 409, refreshed: Object.keys(theirs), contested: [] });
    expect((await submit(parser, again(page))).status).toBe(303);
    expect(store.row).toEqual({ ...ROW, ...theirs, 'short-text': 'Mine' });
  });

  test.each([
    ['tags', ['b', 'c'], ['c']],
    ['tags', [], ['b', 'c']],
    ['tags', ['b'], []],
    ['post[labels][]', ['y', 'z'], []],
    ['post[labels][]', [], ['y']],
    ['address[city]', 'York', 'Hull'],
    ['short-text', 'Theirs', 'Mine'],
  ])('if both change %s, their %j can be chosen', async (name, theirs, mine) => {
    const form = load();
    theyChange({ [name]: theirs });
    const page = await submit(parser, { ...form, [name]: mine });
    expect(page).toMatchObject({ status: 409, contested: [name] });
    await submit(parser, { ...again(page), [`_choice_${name}`]: 'stored' });
    expect([store.version, store.row]).toEqual([3, { ...ROW, [name]: theirs }]);
  });

  test('a mistake brings the text back', async () => {
    expect(await submit(parser, { ...load(), 'short-text': '', tags: ['b', 'c'] })).toMatchObject({
      status: 400,
      values: { 'address[city]': 'Leeds', tags: ['b', 'c'] },
    });
  });
});

test.each([
  ['memory', 303],
  ['disk', 303],
  ['elsewhere', 409],
  ['unknown', 409],
])(
  'with files in %s, the same form again gets %i, and another file is asked about',
  async (parser, status) => {
    const form = { ...ROW, _key: randomUUID() };
    const statuses = [];
    for (const photo of ['one', 'one', 'two'])
      statuses.push((await submit(parser, form, photo)).status);
    expect([statuses, store.version]).toEqual([[303, status, 409], 2]);
  },
);

test('a form with files that nothing has parsed is still a 415', async () => {
  const body = new FormData();
  body.append('short-text', 'x');
  expect((await fetch(`${app.url}/own`, { method: 'POST', body })).status).toBe(415);
});

test('an object that the app adds to the body does not make a double click save twice', async () => {
  const form = { ...ROW, _key: randomUUID() };
  await Promise.all([submit('audited', form), submit('audited', form)]);
  expect(store.version).toBe(2);
});
