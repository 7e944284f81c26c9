import { expect, test } from 'vitest';
import { forLog } from '../../src/monitoring/describe.js';

test("a URL's password and an error's other members stay out of the log", () => {
  const cause = Object.assign(new Error('No postgresql://app:p@ss:hunter2@db/app'), {
    body: 'hunter2',
  });
  const logged = JSON.stringify(forLog(new Error('outer', { cause })));
  expect(logged).toContain('postgresql://app:***@db/app');
  expect(logged).not.toContain('hunter2');
});

test('an AggregateError with no message is logged by its parts', () => {
  expect(forLog(new AggregateError([new Error('refused ::1')])).errors).toMatchObject([
    { message: 'refused ::1' },
  ]);
});
