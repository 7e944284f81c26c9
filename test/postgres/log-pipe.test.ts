import { expect, inject, test } from 'vitest';
import { createDatabase } from '../../scripts/postgres-server.js';
import { tally, times } from '../support/http.js';
import { launch } from '../support/process.js';

test('the app keeps serving while nobody reads its log, and counts what it drops', async () => {
  const program = launch({ DATABASE_URL: await createDatabase(inject('postgresUrl')) });
  const client = await program.ready();
  program.stdout.pause();
  for (let round = 0; round < 20; round += 1)
    expect(tally(await times(25, () => client.get(`/${'x'.repeat(8000)}`)))).toEqual({ 404: 25 });
  expect((await client.get('/metrics')).text).toMatch(/^faultline_log_lines_dropped_total [1-9]/m);
  program.stdout.resume();
  expect(await program.stop()).toBe(0);
  expect(program.output()).toContain('SIGTERM received');
});
