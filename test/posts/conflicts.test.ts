import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editable } from '../../src/http/writes/submission.js';
import { startApp } from '../support/app.js';
import { BROWSER } from '../support/http.js';
import { aPost } from '../support/samples.js';
import { SEED } from '../support/seed.js';
import { FIELDS, pageOf } from './post-form.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });

async function newPost(overrides) {
  const path = `/posts/${(await app.post('/api/posts', aPost(overrides))).body.id}`;
  return {
    read: async () => (await app.get(`/api${path}`)).body,
    put: (post) => app.put(`/api${path}`, post),
    load: async () => pageOf(await app.get(`${path}/edit`, BROWSER)),
    async save({ values }, changes, server = app) {
      const response = await server.submit(path, { ...values, ...changes });
      return response.status === 303 ? response : pageOf(response);
    },
  };
}

test('a conflict promises nothing about clashes if a field that the form showed has gone', async () => {
  const post = await newPost();
  const form = await post.load();
  await post.put({ ...(await post.read()), description: 'Theirs' });
  const { _shown } = editable('1', { quantity_17: '2' });
  const pages = [
    await post.save(form, { content: 'Mine' }),
    await post.save(form, { _shown: `${form.values._shown} ${_shown}`, quantity_17: '2' }),
  ];
  const saying = (words) => pages.map(({ text }) => text.includes(words));
  expect(saying('do not clash')).toEqual([true, false]);
  expect(saying('Something on this form has been removed meanwhile')).toEqual([false, true]);
});

test.each([
  ['mine', 'Original'],
  ['stored', 'oops'],
])('an undo after Back shows both values, and choosing %s stores %s', async (choice, content) => {
  const post = await newPost({ content: 'Original' });
  const form = await post.load();
  await post.save(form, { content: 'oops' });
  const page = await post.save(form);
  expect(page).toMatchObject({ status: 409, values: { content: 'Original' } });
  expect(page.text).toMatch(/This form was saved before.*What is stored.*>oops</s);
  expect(page.text).not.toMatch(/someone else|their/i);
  await post.save(page, { _choice_content: choice });
  expect((await post.read()).content).toBe(content);
});

/** A conflict over the content. The visitor has also changed the description. */
async function conflict(mine = 'Mine', theirs = 'Theirs') {
  const post = await newPost();
  const form = await post.load();
  await post.put({ ...(await post.read()), content: theirs });
  const page = await post.save(form, { description: 'Edited', content: mine });
  return { post, page, theirs: { _choice_content: page.theirs.content } };
}

test('choosing their long text keeps my other edits, also on a double click', async () => {
  const { post, page, theirs } = await conflict('我'.repeat(100_000), '他'.repeat(100_000));
  const answers = await Promise.all([post.save(page, theirs), post.save(page, theirs)]);
  expect(answers.map(({ status }) => status)).toEqual([303, 303]);
  expect(answers.filter(({ headers }) => headers['idempotent-replayed'])).toHaveLength(1);
  expect(await post.read()).toMatchObject({ description: 'Edited', content: '他'.repeat(100_000) });
});

test('a form that comes back with a mistake has the value that was chosen', async () => {
  const { post, page, theirs } = await conflict();
  expect(await post.save(page, { ...theirs, title: '' })).toMatchObject({
    status: 400,
    values: { description: 'Edited', content: 'Theirs' },
  });
});

test('if the chosen value has changed again, only that field is asked about', async () => {
  const { post, page, theirs } = await conflict();
  const title = 'Also theirs';
  await post.put({ ...(await post.read()), title, content: 'Theirs again' });
  const again = await post.save(page, theirs);
  expect(again.theirs).toEqual({ content: 'stored' });
  expect(again.values).toMatchObject({ title, description: 'Edited', content: 'Mine' });
});

test('if the chosen value cannot be read, the visitor is asked again later', async () => {
  const { post, page, theirs } = await conflict();
  await app.sql('ALTER TABLE "Post" RENAME TO away');
  const failed = await post
    .save(page, theirs)
    .finally(() => app.sql('ALTER TABLE away RENAME TO "Post"'));
  expect(failed).toMatchObject({ status: 500, values: { description: 'Edited', content: 'Mine' } });
  expect(await post.save(failed)).toMatchObject({ status: 409, theirs: { content: 'stored' } });
  expect((await post.read()).content).toBe('Theirs');
});

test('a timeout while the chosen value is read keeps the form, and asks again later', async () => {
  const { post, page, theirs } = await conflict();
  const hasty = await app.variant({ REQUEST_TIMEOUT_MS: '200' });
  let release;
  await new Promise((locked) => {
    void app.db.transaction(async () => {
      await app.sql('LOCK TABLE "Post"');
      locked();
      await new Promise((resolve) => (release = resolve));
    });
  });
  const failed = await post.save(page, { ...theirs, description: 'Late' }, hasty).finally(release);
  expect(failed).toMatchObject({ status: 503, values: { description: 'Late', content: 'Mine' } });
  expect(await post.save(failed)).toMatchObject({ status: 409, theirs: { content: 'stored' } });
  expect((await post.read()).content).toBe('Theirs');
});

test.each(['Theirs', 'Original'])(
  'a repeat gets its first answer until its change is replaced by %s',
  async (content) => {
    const post = await newPost({ content: 'Original' });
    const form = await post.load();
    const send = () => post.save(form, { title: ` Trimmed for ${content} `, content: 'Mine' });
    await send();
    await post.put({ ...(await post.read()), description: 'Theirs' });
    expect((await send()).headers['idempotent-replayed']).toBe('true');
    await post.put({ ...(await post.read()), content });
    expect(await send()).toMatchObject({ status: 409, theirs: { content: 'stored' } });
  },
);

test('without the trigger, a repeat still does not overwrite a change made in SQL', async () => {
  const post = await newPost();
  const form = await post.load();
  await post.save(form, { content: 'Mine' });
  const { id } = await post.read();
  await app.sql('ALTER TABLE "Post" DISABLE TRIGGER faultline_revision');
  await app.sql(`UPDATE "Post" SET content = 'From SQL' WHERE id = ${id}`);
  await app.sql('ALTER TABLE "Post" ENABLE ALWAYS TRIGGER faultline_revision');
  expect((await post.save(form, { content: 'Mine' })).status).toBe(409);
  expect((await post.read()).content).toBe('From SQL');
});

/** One visitor's turn: go to a page, type in it, answer its questions, and save. */
const turn = fc.record({
  visitor: fc.constantFrom(0, 1),
  move: fc.constantFrom('load', 'stay', 'stay', 'back', 'back', 'back twice', 'duplicate'),
  // Mostly the content, so that the two often clash.
  edits: fc.dictionary(
    fc.constantFrom('content', 'content', ...FIELDS),
    fc.constantFrom(...Array(6).fill('new'), 'undo', 'undo', 'original', 'original', 'clear'),
    { minKeys: 1, maxKeys: 2 },
  ),
  choices: fc.record(Object.fromEntries(FIELDS.map((name) => [name, fc.boolean()]))),
  saves: fc.constantFrom(true, true, true, false),
});

test('whatever two visitors do, no typed value is lost and no save is overwritten unseen', async () => {
  let count = 0;
  const seen = new Set();

  async function play(turns) {
    const post = await newPost();
    /** Each visitor's pages, oldest first. The last is on the screen, unless they have just saved. */
    const visitors = [0, 1].map(() => ({ pages: [], hasLeft: false }));
    const original = await post.read();
    const savedBy = {};
    const open = (response, base) => ({
      ...response,
      first: { ...response.values },
      base,
      typed: new Set(),
    });

    for (const { visitor: who, move, edits, choices, saves } of turns) {
      const visitor = visitors[who];
      const { pages } = visitor;
      const back = { back: 1, 'back twice': 2 }[move] ?? 0;
      pages.splice(Math.max(1, pages.length - back + Number(visitor.hasLeft)));
      if (move === 'load' || pages.length === 0 || (move === 'stay' && visitor.hasLeft))
        pages.push(open(await post.load(), await post.read()));
      else if (move === 'duplicate')
        pages.push(open({ ...pages.at(-1), values: { ...pages.at(-1).first } }, pages.at(-1).base));
      visitor.hasLeft = false;

      const page = pages.at(-1);
      for (const [name, edit] of Object.entries(edits)) {
        const value = {
          new: `Value ${(count += 1)}.`,
          undo: page.first[name],
          original: original[name],
          clear: '',
        }[edit];
        if (value !== page.values[name]) page.typed.add(name);
        page.values[name] = value;
      }
      if (!saves) continue;

      const asked = Object.keys(page.theirs);
      const givenUp = asked.filter((name) => choices[name]);
      const answers = asked.map((name) => [
        `_choice_${name}`,
        choices[name] ? page.theirs[name] : 'mine',
      ]);
      const before = await post.read();
      const next = await post.save(page, Object.fromEntries(answers));
      const after = await post.read();
      seen.add(next.status).add(givenUp.length > 0 && next.status === 303 && 'theirs');

      for (const name of FIELDS) {
        const value = page.values[name];
        const isTyped = page.typed.has(name) && value !== '' && !givenUp.includes(name);
        // Typing a field's first value back is a change only once this page has saved another.
        const isChange = value !== page.base[name] || page.saved?.[name] === before[name];
        if (next.status !== 303) {
          expect(after[name]).toBe(before[name]);
          if (isTyped) expect(next.text, `the typed ${name} is shown`).toContain(value);
        } else if (givenUp.includes(name)) {
          expect(after[name], `the chosen ${name} is kept`).toBe(before[name]);
        } else if (isTyped && isChange) {
          expect(after[name], `the typed ${name} is stored`).toBe(value);
        }
        if (after[name] === before[name]) continue;
        expect(after[name]).toBe(value);
        if (savedBy[name] === 1 - who)
          expect(page.text, `the overwritten ${name} was seen`).toContain(before[name]);
        if (savedBy[name] === 1 - who && !asked.includes(name))
          expect(value, `the ${name} was overwritten on purpose`).not.toBe(page.base[name]);
        savedBy[name] = who;
      }

      if (next.status === 303) {
        page.saved = after;
        visitor.hasLeft = true;
      } else {
        const isConflict = next.status === 409;
        // The visitor has also seen the pages that led to this one.
        const again = open(
          { ...next, text: page.text + next.text },
          isConflict ? after : page.base,
        );
        if (!isConflict) again.saved = page.saved;
        again.typed = new Set(
          FIELDS.filter((name) => page.typed.has(name) && next.values[name] === page.values[name]),
        );
        pages.push(again);
      }
    }
  }

  const turns = fc.array(turn, { minLength: 6, maxLength: 14 });
  await fc.assert(fc.asyncProperty(turns, play), { seed: SEED, numRuns: 40, endOnFailure: true });
  expect([...seen]).toEqual(expect.arrayContaining([303, 400, 409, 'theirs']));
});
