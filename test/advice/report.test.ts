import { expect, onTestFinished, test, vi } from 'vitest';
import { defaultReporter, StatusError } from '../../src/advice/index.js';
import { BROWSER } from '../support/http.js';
import { adoptingApp, answerTo, throwing } from '../support/kernel.js';

test('reporters cannot change or delay the response, and may fail', async () => {
  const onReporterError = vi.fn();
  const reporters = [
    throwing(new Error('sync')),
    () => Promise.reject(new Error('async')),
    () => new Promise(() => undefined),
    ({ req }) => req.res.status(200).send('mine'),
  ];
  const { body, failure } = await answerTo(new StatusError(409), { reporters, onReporterError });
  expect([body.status, failure.details.status]).toEqual([409, 409]);
  expect(onReporterError.mock.calls.map(([error]) => error.code ?? error.message).sort()).toEqual([
    'ERR_HTTP_HEADERS_SENT',
    'async',
    'sync',
  ]);
});

/** What the default log prints for this, and all that clients are sent, with traces on. */
async function reported(thrown, reporters = undefined) {
  const print = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  onTestFinished(() => print.mockRestore());
  const setUp = (app) => app.get('/', (_req, _res, next) => next(thrown));
  const app = await adoptingApp(setUp, { reporters, includeTrace: 'on-param' });
  const { text } = await app.get('/?trace');
  const { text: page } = await app.get('/?trace', BROWSER);
  return { log: print.mock.calls[0][0], trace: JSON.parse(text).trace, sent: text + page };
}

test.each([[undefined], [[defaultReporter]]])(
  'the default log has the plain members of an error and its causes, and clients get none (%#)',
  async (reporters) => {
    const cause = Object.assign(new Error('Below'), { syscall: 'connect', errno: -111 });
    // In two parts, since the page shows these source lines.
    const members = {
      code: '23505',
      table: ['pe', 'ts'].join(''),
      detail: 'One\nline',
      retry: false,
    };
    const error = Object.assign(new Error('Above', { cause }), members, {
      long: 'x'.repeat(5000),
      config: { headers: { authorization: 'hunter2' } },
      list: ['hunter2'],
    });
    Object.defineProperty(error, 'broken', { enumerable: true, get: throwing(new Error()) });
    const { log, trace, sent } = await reported(error, reporters);
    expect(log).toMatch(
      /Error: Above.*code: '23505'\n +table: 'pets'\n +detail: 'One\\nline'\n +retry: false\n +long: 'x{500}'\.\.\. 4500 more.*Caused by: Error: Below.*syscall: 'connect'\n +errno: -111$/s,
    );
    expect(log).not.toContain('hunter2');
    expect(trace).toContain('Caused by: Error: Below');
    expect(trace).not.toMatch(/23505|syscall/);
    expect(sent).not.toContain('pets');
  },
);

test("a thrown object's message is logged, and of a record only the keys", async () => {
  const { log } = await reported({ status: 500, message: 'disk is full', code: 'ENOSPC' });
  expect(log).toMatch(/disk is full.*code: 'ENOSPC'/s);
  vi.restoreAllMocks();
  const record = await reported({ user: 'me', password: 'hunter2' });
  expect(record.log).toContain('[user, password]');
  expect(record.log).not.toContain('hunter2');
});
