import { expect, inject, onTestFinished, test } from 'vitest';
import { connectPostgres } from '../../src/db/postgres.js';
import { tcpProxy } from '../support/proxy.js';

async function pingAfterWaking(query) {
  const url = new URL(inject('postgresUrl'));
  url.port = await tcpProxy(Number(url.port), (client, server) => {
    setTimeout(() => client.pipe(server).pipe(client), 2500);
  });
  const db = connectPostgres(`${url}${query}`);
  onTestFinished(() => db.close());
  await db.ping();
  return 'answered';
}

test.each(['8', '0'])(
  'connect_timeout=%s waits for a server that takes 2.5 s to wake',
  async (seconds) => {
    expect(await pingAfterWaking(`?connect_timeout=${seconds}`)).toBe('answered');
  },
);

test.each(['', '?connect_timeout=1'])('with "%s", that server is unavailable', async (query) => {
  await expect(pingAfterWaking(query)).rejects.toMatchObject({ name: 'DatabaseUnavailable' });
});

test('a connect_timeout that is no number of seconds is refused by name', () => {
  expect(() => connectPostgres('postgresql://127.0.0.1/app?connect_timeout=8s')).toThrow(
    'connect_timeout must be a whole number of seconds',
  );
});
