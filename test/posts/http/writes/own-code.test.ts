// `write` around an owner's own changes: signed-in users, other replies, parsers and slugs.
import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { editable } from '../../../../src/http/writes/submission.js';
import { startApp } from '../../../support/app.js';
import { appEditedWith } from '../../../support/edited-app.js';
import { aPost } from '../../../support/samples.js';

const create = await appEditedWith({
  'export const catalogue': `import { z } from 'zod';
    import { bindForm } from './http/binding/bind.js';
    import { text } from './http/binding/fields.js';
    import { backToForm } from './http/forms.js';
    import { restController } from './http/rest.js';
    import { identifyCaller as callerIs } from './http/writes/caller.js';
    import { seeOther } from './http/writes/reply.js';
    import { editable } from './http/writes/submission.js';

    const fields = z.object({ title: text('Title', 99, 'x'), description: text('Owner', 99, 'x') });
    const operation = (id) => ({ id, summary: id, status: 204 });
    const operations = {
      'put /api/own/safe/:id': operation('safe'),
      'put /api/own/plain/:id': operation('plain'),
      'put /api/own/wrapped/:id': { ...operation('wrapped'), usesWrite: true },
    };
    features.push({ create({ db, writes }) {
      const rawBySlug = async (req) => {
        const [row] = await db.query((prisma) => prisma.$queryRawUnsafe('SELECT * FROM "Post" WHERE title = $1', req.params.slug));
        if (!row) throw new kernel.StatusError(404);
        return editable('1', { title: row.title, description: row.description });
      };
      const audit = async (title) => {
        await db.query(({ post }) => post.count());
        await db.query(({ post }) => post.create({ data: { title, description: 'Audit', content: 'Audit' } }));
      };
      const bySlug = (req) => db.transaction(async () => {
        if (req.query.broken) await db.query((prisma) => prisma.$queryRawUnsafe('TABLE nope'));
        const row = await db.query(({ post }) => post.findUnique({ where: { title: req.params.slug } }));
        if (!row) throw new kernel.StatusError(404);
        return editable('1', { title: row.title, description: row.description });
      });
      const save = async (req) => {
        if (req.query.owner) req.body.description = JSON.parse(req.query.owner);
        const data = await bindForm(req, fields);
        await db.query(({ post }) => post.update({ where: { title: req.params.slug }, data }));
        if (req.query.audit) void audit(req.query.audit);
        return seeOther('/', 'saved');
      };
      const api = restController({ name: 'own', prefix: '/own' })
        .put('/safe/:id', writes.api(async (req) => JSON.parse(req.query.reply)))
        .put('/wrapped/:id', (req, res) => writes.api(async () => ({ status: 204 }))(req, res))
        .put('/plain/:id', (_req, res) => res.sendStatus(204));
      const pages = kernel.controller({ name: 'ownPages' })
        .post('/slug/:slug', writes.form(save), backToForm('posts/form', bySlug))
        .post('/raw/:slug', writes.form(save), backToForm('posts/form', rawBySlug))
        .post('/parsed/:slug', writes.form(save), { ...backToForm('posts/form', bySlug), use: [express.urlencoded()] });
      return { controllers: [api, pages], api: { tag: 'Own', operations } };
    } });`,
  'for (const { controllers = [], prefix }': `app.use(callerIs((req) => req.query.whole ? {} : req.get('X-User')));`,
});
const app = await startApp({}, create);

describe('a key belongs to its caller', () => {
  const callers = [{ 'x-user': 'ann' }, { 'x-user': 'bob' }, {}];
  /** For each caller in turn, twice over, the status and whether it was a replay. */
  async function outcomesOf(send) {
    const outcomes = [];
    for (const caller of [...callers, ...callers]) {
      const { status, headers } = await send(caller);
      outcomes.push(headers['idempotent-replayed'] ? 'replay' : status);
    }
    return outcomes;
  }

  test('in the API', async () => {
    const key = { 'idempotency-key': randomUUID() };
    const send = (caller) =>
      app.send('PUT', '/api/posts/1', {
        json: aPost({ title: 'A' }),
        headers: { ...key, ...caller },
      });
    expect(await outcomesOf(send)).toEqual([200, 200, 200, 'replay', 'replay', 'replay']);
  });

  test('a caller that is no id is a bug, since all such callers would be one', async () => {
    expect((await app.submit('/posts/2?whole=1', aPost())).status).toBe(500);
  });

  test('in a form', async () => {
    const form = aPost({ _key: randomUUID() });
    const send = (caller) => app.submit('/posts/2', form, caller);
    expect(await outcomesOf(send)).toEqual([303, 303, 303, 'replay', 'replay', 'replay']);
  });
});

test.each([
  [{ status: 204 }, {}],
  [{ status: 204, version: '7' }, { etag: '"7"' }],
  [{ status: 202, location: '/jobs/1' }, { location: '/jobs/1' }],
])('the reply %j has no body, and only its own headers', async (reply, own) => {
  const { status, text, headers } = await app.put(`/api/own/safe/1?reply=${JSON.stringify(reply)}`);
  expect([status, text]).toEqual([reply.status, '']);
  expect({ etag: headers.etag, location: headers.location }).toEqual(own);
});

test('the OpenAPI document offers keys and conditions only where write is used', async () => {
  const { paths } = (await app.get('/openapi.json')).body;
  const offered = (name) =>
    new Set(JSON.stringify(paths[`/api/own/${name}/{id}`]).match(/Idempoten[\w-]+|If-\w+|"412"/g));
  expect(offered('safe')).toEqual(
    new Set(['Idempotency-Key', 'Idempotent-Replayed', 'If-Match', 'If-None', '"412"']),
  );
  expect(offered('wrapped')).toEqual(offered('safe'));
  expect(offered('plain')).toEqual(new Set());
  expect(paths['/api/own/plain/{id}'].put.responses[204]).not.toHaveProperty('content');
});

/** A stored post, its edit form, and a way to read it again. */
async function postWithForm(words = 'About it') {
  const { id, title, description } = (
    await app.post('/api/posts', aPost({ title: randomUUID(), description: words }))
  ).body;
  const form = { ...editable('1', { title, description }), _key: randomUUID() };
  return { form, stored: async () => (await app.get(`/api/posts/${id}`)).body };
}

test.each([
  ['"server"', {}, 'server'],
  ['7', {}, '7'],
  ['"server"', { _choice_description: 'stored' }, 'server'],
  ['', { _choice_description: 'stored' }, 'About it'],
])('after express.urlencoded(), a change may set req.body (%#)', async (owner, choice, kept) => {
  const { form, stored } = await postWithForm();
  await app.submit(`/parsed/${form.title}?owner=${owner}`, {
    ...form,
    description: 'visitor',
    ...choice,
  });
  expect((await stored()).description).toBe(kept);
});

test('after express.urlencoded(), the stored value that the visitor chose is kept exactly', async () => {
  const { form, stored } = await postWithForm('One\r\ntwo');
  await app.submit(`/parsed/${form.title}`, { ...form, _choice_description: 'stored' });
  expect(await stored()).toMatchObject({ description: 'One\r\ntwo' });
});

test('a save may change the slug that its record is read by, and may be sent twice', async () => {
  const { form, stored } = await postWithForm();
  const title = randomUUID();
  for (const replayed of [undefined, 'true']) {
    const response = await app.submit(`/slug/${form.title}`, { ...form, title });
    expect([response.status, response.headers['idempotent-replayed']]).toEqual([303, replayed]);
    expect((await app.lineOf(response)).level).toBe(30);
  }
  expect((await stored()).title).toBe(title);
});

test.each(['slug', 'raw'])(
  'such a save stands beside a write that it does not await (read by /%s)',
  async (reader) => {
    const { form, stored } = await postWithForm();
    const [title, audit] = [randomUUID(), randomUUID()];
    const { status } = await app.submit(`/${reader}/${form.title}?audit=${audit}`, {
      ...form,
      title,
    });
    expect([status, (await stored()).title]).toEqual([303, title]);
    expect(await app.db.query(({ post }) => post.count({ where: { title: audit } }))).toBe(1);
  },
);

test('a read of what is stored that fails is logged, and the save is kept', async () => {
  const { form, stored } = await postWithForm();
  const sent = { ...form, description: 'New' };
  const { status, headers } = await app.submit(`/slug/${form.title}?broken=1`, sent);
  expect([status, (await stored()).description]).toEqual([303, 'New']);
  expect(app.logs.filter(({ msg }) => msg.includes('stored values'))).toMatchObject([
    { requestId: headers['x-request-id'], err: { type: 'DataAccessError' } },
  ]);
});
