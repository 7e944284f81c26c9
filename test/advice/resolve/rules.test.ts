import express from 'express';
import { describe, expect, test } from 'vitest';
import {
  advice,
  bindingOf,
  controller,
  errorHandling,
  RouteNotFound,
  stereotype,
} from '../../../src/advice/index.js';
import { failing, from, kernelApp } from '../../support/kernel.js';

const scoped = (name, appliesTo, options) =>
  advice({ name, appliesTo, ...options }).on(RangeError, from(name));

describe('an advice applies', () => {
  const base = controller({ name: 'base' });
  const v2 = stereotype({ prefix: '/v2', tags: ['v2'] });
  const fail = () => BigInt(0.5);
  const controllers = [
    controller({ name: 'heir', prefix: '/heir', extends: base }).get('/', fail),
    v2({ name: 'orders', prefix: '/orders' }).get('/', fail),
    controller({ name: 'any' }).get('/:section/list', fail),
  ];
  const mine = () => scoped('mine', { controllers: [base], tags: ['v2'], prefixes: ['/shop/'] });

  test.each([
    ['/heir', 400],
    ['/v2/orders', 400],
    ['/shop/list', 400],
    ['/SHOP/list', 400],
    ['/shopping/list', 500],
    ['/other/list', 500],
  ])('by controller, tag or prefix: %s gives %i', async (path, status) => {
    const app = await kernelApp({ controllers, advices: [mine()] });
    expect((await app.get(path)).status).toBe(status);
  });

  test('to a request with no route only if it is global or on its prefix', async () => {
    const notFound = (name, order, appliesTo) =>
      advice({ name, order, appliesTo }).on(RouteNotFound, from(name));
    const advices = [
      notFound('tag', 1, { tags: ['v2'] }),
      notFound('prefix', 2, { prefixes: ['/v2'] }),
      notFound('global', 3),
    ];
    const app = await kernelApp({ controllers, advices });
    expect((await app.get('/v2/nope')).body.message).toBe('prefix');
    expect((await app.get('/nope')).body.message).toBe('global');
  });
});

test('shared models and binding rules merge, and the earlier advice wins', async () => {
  const show = (req, res) => res.json({ model: res.locals, binding: bindingOf(req) });
  const us = controller({ name: 'us' }).get('/us', show);
  const app = await kernelApp({
    controllers: [us],
    setUp: (plain) => plain.get('/plain', show),
    advices: [
      advice({ name: 'global', model: { help: 'a', site: 's' }, binding: { trim: true } }),
      advice({
        name: 'us',
        order: 1,
        appliesTo: { controllers: [us] },
        model: (req) => ({ help: req.path }),
        binding: { datePattern: 'MM/dd/yyyy' },
      }),
    ],
  });
  expect((await app.get('/us')).body).toEqual({
    model: { help: '/us', site: 's' },
    binding: { trim: true, datePattern: 'MM/dd/yyyy' },
  });
  expect((await app.get('/plain')).body).toEqual({
    model: { help: 'a', site: 's' },
    binding: { trim: true },
  });
});

describe('two handlers for one class', () => {
  const tagged = (tags, prefix) => failing(null, { tags, prefix });

  test.each([
    ['in two global advices', () => ({ advices: [scoped('a'), scoped('b')] })],
    [
      'under nested prefixes',
      () => ({ advices: [scoped('a', { prefixes: ['/x'] }), scoped('b', { prefixes: ['/x/y'] })] }),
    ],
    [
      'on two tags of one controller',
      () => ({
        controllers: [tagged(['p', 'q'])],
        advices: [scoped('a', { tags: ['p'] }), scoped('b', { tags: ['q'] })],
      }),
    ],
    [
      'on a tag, and a prefix that a parameter can spell',
      () => ({
        controllers: [tagged(['p'], '/:any')],
        advices: [scoped('a', { tags: ['p'] }), scoped('b', { prefixes: ['/x'] })],
      }),
    ],
    [
      'on a controller and its base',
      () => {
        const base = controller({ name: 'b' }).on(RangeError, {});
        return { controllers: [failing(null, { name: 'a', extends: base }).on(RangeError, {})] };
      },
    ],
  ])('stop the start %s, with both names', async (_, options) => {
    await expect(kernelApp(options())).rejects.toThrow(
      'a.on(RangeError) and b.on(RangeError) both handle RangeError',
    );
  });

  test.each([
    ['have different orders', () => [scoped('a', undefined, { order: 1 }), scoped('b')]],
    [
      'have separate prefixes',
      () => [scoped('a', { prefixes: ['/x'] }), scoped('b', { prefixes: ['/xy'] })],
    ],
    [
      'share no controller',
      () => [scoped('a', { tags: ['p'] }), scoped('b', { prefixes: ['/y'] })],
    ],
  ])('are fine where they %s', async (_, advices) => {
    const app = await kernelApp({
      controllers: [failing(new RangeError(), { tags: ['p'], prefix: '/x' })],
      advices: advices(),
    });
    expect((await app.get('/x')).body.message).toBe('a');
  });
});

test('controllers can be mounted on a router, if they lie under its prefix', async () => {
  const router = express.Router();
  const shop = failing(null, { prefix: '/shop/:id' }).otherwise((_error, { req }) =>
    from(req.params.id),
  );
  errorHandling().mount(router, [shop], { at: '/shop' });
  const app = await kernelApp({ setUp: (plain) => plain.use('/shop', router) });
  expect((await app.get('/shop/7')).body).toMatchObject({ message: '7', path: '/shop/7' });
  expect(() => errorHandling().mount(router, [shop], { at: '/sh' })).toThrow('is not under /sh');
});

test('a handler added after the start is refused, since it would never run', async () => {
  const global = advice({ name: 'global' });
  await kernelApp({ advices: [global] });
  expect(() => global.on(Error, {})).toThrow('"global" is already in use');
});
