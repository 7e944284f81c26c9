import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { causeChain, controller, framesOf, StatusError } from '../../../src/advice/index.js';
import { answerTo, throwing } from '../../support/kernel.js';

const revoked = Proxy.revocable({}, {});
revoked.revoke();
const trapped = (member) => Object.defineProperty(new Error('x'), member, { get: throwing(1) });
const endless = () => Object.defineProperty(new Error('x'), 'cause', { get: endless });

test.each([
  ['a string', () => 'boom'],
  ["the string 'route'", () => 'route'],
  ['null', () => null],
  ['undefined', () => undefined],
  ['zero', () => 0],
  ['a symbol', () => Symbol('s')],
  ['a bigint', () => 1n],
  ['a frozen error', () => Object.freeze(new Error('cold'))],
  ['an object with no prototype', () => Object.create(null)],
  ['a revoked proxy', () => revoked.proxy],
  ...['message', 'cause', 'stack', 'status', 'code'].map((name) => [
    `an error whose ${name} throws`,
    () => trapped(name),
  ]),
  ['an error with endless causes', endless],
])('%s can be thrown, and is a 500', async (_, make) => {
  const { body } = await answerTo(make(), { includeTrace: 'always' });
  expect(body).toMatchObject({ status: 500, code: 'INTERNAL_ERROR' });
});

test.each([null, '', 'route'])(
  "a route's middleware that throws %j does not let the action run",
  async (thrown) => {
    const open = controller({ name: 'c' }).get('/', (_req, res) => res.send('ran'), {
      use: [throwing(thrown)],
    });
    expect((await answerTo(null, { controllers: [open] })).status).toBe(500);
  },
);

test('an error from another realm keeps its message', () => {
  expect(causeChain(runInNewContext('new TypeError("real")'))[0].message).toBe('real');
});

test('what is thrown is never changed', async () => {
  const thrown = new StatusError(409, 'Taken.', { cause: new Error('below') });
  const snapshot = () => [thrown, thrown.cause].map(Object.getOwnPropertyDescriptors);
  const before = snapshot();
  await answerTo(thrown);
  expect(snapshot()).toEqual(before);
});

test("a thrown object's values stay out of its message", () => {
  expect(causeChain({ token: 'hunter2' })[0].message).toMatch(/keys \[token\]$/);
});

test('a system error has a stack, an expected one has none, and other errors are not affected', () => {
  expect(framesOf(new StatusError(500))[0]).toContain('causes.test.ts');
  expect(framesOf(new StatusError(404))).toEqual([]);
  expect(framesOf(new Error('plain'))).not.toEqual([]);
});

test('a message cannot pose as a frame', () => {
  expect(framesOf(new Error('x\n    at f (/etc/passwd:1:1)')).join()).not.toContain('passwd');
});

test('an error cannot declare a status that is no error', () => {
  expect(() => new StatusError(200)).toThrow('must be 400 to 599');
});
