import { describe, expect, test } from 'vitest';
import { advice, controller, Fault, StatusError } from '../../../src/advice/index.js';
import { answerTo, failing, from, kernelApp, throwing } from '../../support/kernel.js';

class Payment extends Error {}
class Declined extends Payment {}
class Expired extends Declined {}
class Wrapper extends Error {}
class Gone extends Fault {
  static declares = { status: 410, code: 'SOLD_OUT', headers: { 'X-Stock': '0' } };
}

const global = (name = 'global', order) => advice({ name, order });
const winner = async (thrown, ...advices) => (await answerTo(thrown, { advices })).body.message;

describe('scopes', () => {
  test.each([
    [['route', 'controller', 'advice'], 'route'],
    [['controller', 'advice'], 'controller'],
    [['advice'], 'advice'],
    [[], 'declared'],
  ])('with handlers on %j, the answer is from %s', async (present, expected) => {
    const add = (name) => (scope) => (present.includes(name) ? scope.on(Gone, from(name)) : scope);
    const shop = add('controller')(failing(new Gone('declared'), {}, { handlers: add('route') }));
    const { body } = await answerTo(null, {
      controllers: [shop],
      advices: [add('advice')(global())],
    });
    expect(body.message).toBe(expected);
  });

  test("a route's handlers do not serve its neighbours", async () => {
    const shop = failing(
      new Declined(),
      {},
      { handlers: (route) => route.on(Declined, from('route')) },
    );
    const app = await kernelApp({ controllers: [shop.get('/other', throwing(new Declined()))] });
    expect((await app.get('/other')).status).toBe(500);
  });

  test("inherited handlers are one scope with the controller's own", async () => {
    const base = controller({ name: 'base' }).on(Expired, from('base'));
    const middle = controller({ name: 'middle', extends: base });
    const shop = failing(new Expired(), { extends: middle }).on(Payment, from('own'));
    expect((await answerTo(null, { controllers: [shop] })).body.message).toBe('base');
  });

  test('the lowest order wins, even over a closer class, and no order comes last', async () => {
    const advices = [
      global('none').on(Expired, from('none')),
      global('two', 2).on(Expired, from('two')),
      global('minus', -1).on(Payment, from('minus')),
    ];
    expect(await winner(new Expired(), ...advices)).toBe('minus');
    expect(await winner(new Expired(), ...advices.slice(0, 2))).toBe('two');
  });

  test('advices of equal order are one scope', async () => {
    const advices = [global('a', 1).on(Payment, from('a')), global('b', 1).on(Declined, from('b'))];
    expect(await winner(new Expired(), ...advices)).toBe('b');
  });
});

describe('within a scope', () => {
  test.each([[[Payment, Declined, Error]], [[Error, Declined, Payment]]])(
    'the closest class wins, whatever the order of registration',
    async (classes) => {
      const scope = classes.reduce((all, type) => all.on(type, from(type.name)), global());
      expect(await winner(new Expired(), scope)).toBe('Declined');
    },
  );

  test.each([RangeError, SyntaxError])('one handler serves several types', async (Type) => {
    const scope = global().on([RangeError, SyntaxError], (error) => from(error.name));
    expect(await winner(new Type(), scope)).toBe(Type.name);
  });

  test('a handler may be async', async () => {
    const scope = global().on(
      Payment,
      () => new Promise((done) => setTimeout(done, 5, from('late'))),
    );
    expect(await winner(new Payment(), scope)).toBe('late');
  });

  test('a handler that declines passes the error to the next closest, then the next scope', async () => {
    const picky = () => global('picky', 1).on(Expired, () => undefined);
    expect(await winner(new Expired(), picky().on(Payment, from('parent')))).toBe('parent');
    expect(await winner(new Expired(), picky(), global().on(Expired, from('next')))).toBe('next');
  });

  test.each([
    ['throws', throwing(new TypeError('oops'))],
    ['rejects with nothing', () => Promise.reject(undefined)],
    ['gives a status that is no error', () => ({ status: 200 })],
    ['gives an unsendable header', () => ({ headers: { 'X-Note': 'a\r\nb' } })],
  ])('when a handler %s, the original goes to the next scope', async (_, handler) => {
    const original = new Expired();
    const buggy = global('buggy', 1).on(Expired, handler).on(Payment, from('same scope'));
    const { body, failure } = await answerTo(original, {
      advices: [buggy, global().on(Expired, from('next'))],
    });
    expect(body.message).toBe('next');
    expect(failure.chain).toEqual([original]);
    expect(failure.mishaps).toEqual([
      { source: expect.stringMatching(/^buggy\./), error: expect.any(Error) },
    ]);
  });
});

describe('causes', () => {
  const wrapped = (cause) => new Wrapper('outer', { cause });

  test('are tried outermost first, and the handler gets both cause and thrown', async () => {
    const scope = global()
      .on(Payment, (error, { thrown }) => from(`${error.message} in ${thrown.message}`))
      .on(RangeError, from('inner'));
    const thrown = wrapped(new Declined('middle', { cause: new RangeError() }));
    expect(await winner(thrown, scope)).toBe('middle in outer');
  });

  test('are not tried when the thrown error matches, however loosely', async () => {
    const scope = global().on(Error, from('loose')).on(Expired, from('exact'));
    expect(await winner(wrapped(new Expired()), scope)).toBe('loose');
  });

  test('matched in an earlier scope beat a direct match in a later one', async () => {
    const advices = [
      global('early', 1).on(Payment, from('cause')),
      global().on(Wrapper, from('direct')),
    ];
    expect(await winner(wrapped(new Payment()), ...advices)).toBe('cause');
  });

  test('are hidden beneath an error that declares its own status', async () => {
    const thrown = wrapped(new Gone('translated', { cause: new Payment() }));
    const { status, body } = await answerTo(thrown, {
      advices: [global().on(Payment, from('beneath'))],
    });
    expect([status, body.message]).toEqual([410, 'translated']);
  });

  test('can be circular', async () => {
    const inner = new Payment();
    inner.cause = wrapped(inner);
    const { status, failure } = await answerTo(inner.cause);
    expect([status, failure.chain.length]).toEqual([500, 2]);
  });
});

describe('declared statuses', () => {
  test('a class gives its status, code and headers', async () => {
    const { status, body, headers } = await answerTo(new Gone('None left.'));
    expect([status, body.code, body.message, headers['x-stock']]).toEqual([
      410,
      'SOLD_OUT',
      'None left.',
      '0',
    ]);
  });

  test('a status, reason and headers can be given at the throw', async () => {
    const thrown = new StatusError(402, 'Pay first.', { headers: { Link: '</pay>' } });
    const { status, body, headers } = await answerTo(thrown);
    expect([status, body.code, body.message, headers.link]).toEqual([
      402,
      'PAYMENT_REQUIRED',
      'Pay first.',
      '</pay>',
    ]);
  });

  test("the throw's status overrules the class's, and voids its code", async () => {
    const { body } = await answerTo(new Gone('Later.', { status: 409 }));
    expect(body).toMatchObject({ status: 409, code: 'CONFLICT' });
  });

  test("a 5xx's reason is not shown", async () => {
    const { body } = await answerTo(new StatusError(503, 'db7 is down'));
    expect(body.message).toBe('Service Unavailable.');
  });

  test("what a handler leaves out comes from the error's declaration", async () => {
    const advices = [global().on(Gone, { headers: { Link: '</more>' } })];
    const { body, headers } = await answerTo(new Gone('None left.'), { advices });
    expect(body).toMatchObject({ status: 410, code: 'SOLD_OUT', message: 'None left.' });
    expect(headers).toMatchObject({ link: '</more>', 'x-stock': '0' });
  });

  test("mapping a foreign error to a 4xx does not publish the error's message", async () => {
    expect(await winner(new Payment('secret'), global().on(Payment, { status: 402 }))).toBe(
      'Payment Required.',
    );
  });
});

test('on request, each step is recorded', async () => {
  const advices = [
    global('picky', 1).on(Error, () => undefined),
    global('buggy', 2).on(Error, throwing(1)),
  ];
  const { failure } = await answerTo(new Error('x'), { advices });
  expect(failure.steps.map(({ scope, outcome }) => `${scope}: ${outcome}`)).toEqual([
    'route GET /: no match',
    'controller shop: no match',
    'advice picky: declined',
    'advice buggy: threw',
    'declared status: no match',
    'built-in translations: no match',
    'default 500: answered',
  ]);
  expect((await answerTo(new Error('x'), { explain: undefined })).failure.steps).toBeUndefined();
});
