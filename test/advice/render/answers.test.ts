import fs from 'node:fs';
import ejs from 'ejs';
import express from 'express';
import { describe, expect, test } from 'vitest';
import {
  advice,
  controller,
  converter,
  Fault,
  isSystemFailure,
  parseAs,
  printAs,
  StatusError,
  takeFlash,
  UnsupportedMediaType,
} from '../../../src/advice/index.js';
import { BROWSER, JSON_TYPE, PROBLEM } from '../../support/http.js';
import { answerTo, IS_EXPRESS_4, kernelApp } from '../../support/kernel.js';
import { scratchFolder } from '../../support/process.js';

const answering = (answer, options = {}) => ({
  advices: [advice({ name: 'a', ...options }).otherwise(answer)],
});

function withViews(templates) {
  const views = scratchFolder();
  fs.mkdirSync(`${views}/errors`);
  for (const [name, text] of Object.entries(templates))
    fs.writeFileSync(`${views}/${name}.ejs`, text);
  return (app) => app.set('views', views).set('view engine', 'ejs').engine('ejs', ejs.renderFile);
}

describe('members', () => {
  const hidden = new Fault('Below', { members: { secret: 'hunter2' } });
  const thrown = () =>
    new StatusError(409, 'Taken.', {
      cause: hidden,
      members: { left: '<b>', from: 'throw', status: 200, trace: 'x' },
    });
  const options = () =>
    answering(
      { members: { from: 'handler' } },
      { attributes: (_req, error) => ({ from: 'advice', kind: error.name }) },
    );

  test.each([{}, PROBLEM])('join the body for %j, and replace no standard one', async (headers) => {
    const { body } = await answerTo(thrown(), options(), headers);
    expect(body).toMatchObject({ status: 409, left: '<b>', from: 'handler', kind: 'StatusError' });
    expect([body.secret, body.trace]).toEqual([undefined, undefined]);
  });

  test('reach the built-in page and views', async () => {
    expect((await answerTo(thrown(), options(), BROWSER)).text).toContain(
      '<dt>left</dt><dd>&lt;b&gt;</dd>',
    );
    const setUp = withViews({ 'errors/error': '<%= [error.from, error.status, members.from] %>' });
    expect((await answerTo(thrown(), { ...options(), setUp }, BROWSER)).text).toBe(
      'handler,409,handler',
    );
  });
});

test.each([
  [answering({ type: 'urn:mine', title: 'Mine' }), 'urn:mine', 'Mine'],
  [{ problemTypeBase: 'https://example.com/e#' }, 'https://example.com/e#CONFLICT', 'Conflict'],
  [{ problemTypeBase: 'about:blank' }, 'about:blank', 'Conflict'],
  [{ problemTypeBase: '/e/', ...answering({ type: 'urn:mine' }) }, 'urn:mine', 'Conflict'],
])('a problem can have its own type and title (%#)', async (options, type, title) => {
  expect((await answerTo(new StatusError(409), options, PROBLEM)).body).toMatchObject({
    type,
    title,
  });
});

test.each([
  ['//example.test/a|b', '/.//example.test/a%7Cb'],
  ['/\\example.test/"<%zz>%41', '/%5Cexample.test/%22%3C%25zz%3E%41'],
  ['/plain/a:b@c', '/plain/a:b@c'],
])('the instance for %s is %s', async (path, instance) => {
  expect((await (await kernelApp()).get(path, PROBLEM)).body.instance).toBe(instance);
  expect(new URL(instance, 'http://ours/').host).toBe('ours');
});

test('a redirect takes a browser and its message elsewhere, once, and a program gets the error', async () => {
  const app = await kernelApp({
    ...answering({ redirect: '/cart?item=thé vert' }),
    setUp: (plain) =>
      plain
        .get('/cart', (req, res) => res.json(takeFlash(req, res) ?? null))
        .get('/', (_req, res, next) =>
          next(new StatusError(409, 'Épuisé; 售完', void res.cookie('mine', '1'))),
        ),
  });
  const { status, headers } = await app.get('/', BROWSER);
  expect([status, headers.location]).toEqual([303, '/cart?item=th%C3%A9%20vert']);
  const cookie = headers['set-cookie'].map((line) => line.split(';')[0]).join('; ');
  expect(cookie).toMatch(/^mine=1; /);
  expect(await app.get('/cart', { cookie })).toMatchObject({
    body: 'Épuisé; 售完',
    headers: { 'set-cookie': [expect.stringContaining('1970')] },
  });
  expect((await app.get('/')).body.status).toBe(409);
});

describe('a recovery', () => {
  const setUp = (app) => withViews({ stale: '<%= rate %> after <%= error.code %>' })(app);

  test.each([
    [{ body: ({ code }) => ({ code }) }, BROWSER, 200, '{"code":"INTERNAL_ERROR"}'],
    [{ status: 203, body: [], view: 'stale' }, PROBLEM, 203, '[]'],
    [{ body: [], view: 'stale' }, BROWSER, 200, '1.1 after INTERNAL_ERROR'],
    [{ view: 'stale' }, {}, 500, expect.stringContaining('"INTERNAL_ERROR"')],
    [{ status: 204 }, {}, 204, ''],
  ])('%o answers, and is still reported (%#)', async (recover, headers, status, text) => {
    const response = await answerTo(
      new Error(),
      { ...answering({ recover, model: { rate: 1.1 } }), setUp },
      headers,
    );
    expect(response).toMatchObject({ status, text, failure: { mishaps: [] } });
    expect(isSystemFailure(response.failure)).toBe(true);
  });

  test.each([{ status: 200 }, { recover: { status: 302 } }, { recover: { view: 'missing' } }])(
    '%j is a mistake',
    async (answer) => {
      const { status, failure } = await answerTo(
        new StatusError(409),
        { ...answering(answer), setUp },
        BROWSER,
      );
      expect([status, failure.mishaps.length]).toEqual([409, 1]);
    },
  );
});

test.each([
  ['<b>No</b>', '<b>No</b>', 'text/plain; charset=utf-8'],
  [({ code }) => code, 'CONFLICT', 'text/plain; charset=utf-8'],
  ['', '', undefined],
])('the text %o goes to every client', async (text, expected, type) => {
  for (const accept of [{}, PROBLEM, BROWSER]) {
    const response = await answerTo(new StatusError(409), answering({ text }), accept);
    expect([response.status, response.text, response.headers['content-type']]).toEqual([
      409,
      expected,
      type,
    ]);
  }
});

test('a handler keeps its Cache-Control, and its 5xx message under includeMessage', async () => {
  const options = {
    ...answering({ message: 'Mine.', headers: { 'cache-control': 'max-age=9' } }),
    includeMessage: 'always',
  };
  expect(await answerTo(new Error('Real'), options)).toMatchObject({
    body: { message: 'Mine.' },
    headers: { 'cache-control': 'max-age=9' },
  });
  expect(
    (await answerTo(new Error('Real'), { ...answering({}), includeMessage: 'always' })).body
      .message,
  ).toBe('Real');
});

test('a 415 names the patch formats on PATCH, and the codings for an unknown one', async () => {
  const app = await kernelApp({
    setUp: (plain) =>
      plain
        .use('/typed', (_req, _res, next) =>
          next(new UnsupportedMediaType('application/merge-patch+json')),
        )
        .use('/plain', express.json({ inflate: false }))
        .use(express.json()),
  });
  const said = async (method, path, headers) => {
    const response = await app.send(method, path, {
      body: '{}',
      headers: { ...JSON_TYPE, ...headers },
    });
    return [response.headers['accept-patch'], response.headers['accept-encoding']];
  };
  const lzma = { 'content-encoding': 'lzma' };
  expect(await said('PATCH', '/typed')).toEqual(['application/merge-patch+json', undefined]);
  expect(await said('POST', '/typed')).toEqual([undefined, undefined]);
  expect(await said('PATCH', '/', lzma)).toEqual([
    'application/json',
    `gzip, deflate${IS_EXPRESS_4 ? '' : ', br'}`,
  ]);
  expect(await said('POST', '/plain', lzma)).toEqual([undefined, 'identity']);
});

test('a scope binds and prints its own types, and the earlier advice wins for each', async () => {
  const dates = (print) =>
    converter(Date, {
      expected: 'a year',
      parse: (text) => (/^\d{4}$/.test(text) ? new Date(text) : undefined),
      print,
    });
  const links = converter(URL, {
    expected: 'a link',
    parse: (text) => new URL(text),
    print: (url) => url.host,
  });
  const show = (req, res) =>
    res.json([
      printAs(req, Date, parseAs(req, Date, req.query, 'year')),
      printAs(req, URL, new URL('http://h/')),
    ]);
  const app = await kernelApp({
    controllers: [controller({ name: 'c' }).get('/:scope', show)],
    advices: [
      advice({ name: 'all', binding: { types: [dates((date) => date.toJSON()), links] } }),
      advice({
        name: 'short',
        order: 1,
        appliesTo: { prefixes: ['/short'] },
        binding: { types: [dates(() => "'26")] },
      }),
    ],
  });
  expect((await app.get('/long?year=2026')).body).toEqual(['2026-01-01T00:00:00.000Z', 'h']);
  expect((await app.get('/short?year=2026')).body).toEqual(["'26", 'h']);
  expect((await app.get('/short?year=x')).body.errors).toEqual([
    { field: 'year', code: 'invalid', message: 'year must be a year.' },
  ]);
});
