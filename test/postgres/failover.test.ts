import { afterAll, expect, test } from 'vitest';
import { createDatabase, sql, startPostgres } from '../../scripts/postgres-server.js';
import { tally, times } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { tcpProxy } from '../support/proxy.js';
import { aPost } from '../support/samples.js';

const primary = await startPostgres();
const standby = await startPostgres(primary);
afterAll(() => [standby, primary].forEach((server) => server.destroy()));

test.each(['writes', 'reads'])(
  'writes recover under steady %s, once the address leads to the primary again',
  async (traffic) => {
    const url = new URL(await createDatabase(primary.url));
    const onStandby = url.href.replace(url.port, new URL(standby.url).port);
    let target = primary;
    const toStandby = new Set();
    const connections = [];
    url.port = await tcpProxy(
      () => new URL(target.url).port,
      (client, server) => {
        connections.push(client);
        if (target === standby) toStandby.add(client.on('close', () => toStandby.delete(client)));
        client.pipe(server).pipe(client);
      },
    );
    const client = await launch({ DATABASE_URL: url.href, RATE_LIMIT_PER_MINUTE: '0' }).ready();
    const write = () => client.post('/api/posts', aPost());
    const read = () => client.get('/api/posts');
    await eventually(async () =>
      expect(await sql(onStandby, 'SELECT FROM "Post"')).toHaveLength(5),
    );

    target = standby;
    for (const connection of connections) connection.destroy();
    await eventually(async () => expect(tally(await times(20, read))).toEqual({ 200: 20 }));
    expect([(await write()).body.code, toStandby.size > 0]).toEqual(['DATABASE_UNAVAILABLE', true]);

    // The connections to the standby stay up, and the traffic never lets one be idle.
    target = primary;
    await eventually(async () => {
      await times(20, traffic === 'writes' ? write : read);
      expect(toStandby.size).toBe(0);
    });
    expect(tally(await times(20, write))).toEqual({ 201: 20 });
  },
);
