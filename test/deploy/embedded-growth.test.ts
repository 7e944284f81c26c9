import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { launch, scratchFolder } from '../support/process.js';
import { aPost } from '../support/samples.js';
import { run } from '../support/shell.js';

test('3,000 edits of a 100 kB post grow the embedded database by under 150 MB, and it levels off', async () => {
  const cwd = scratchFolder();
  const client = await launch({}, { cwd }).ready();
  // Files come and go as it counts, which du takes for a failure.
  const megabytes = async () => parseInt(await run(cwd, ['sh', '-c', 'du -sm data || true']));
  const before = await megabytes();
  const growth = [];
  for (let edit = 1; edit <= 3000; edit += 1) {
    // Random, so that it cannot be compressed.
    const content = randomBytes(75_000).toString('base64');
    expect((await client.put('/api/posts/1', aPost({ content }))).status).toBe(200);
    if (edit % 250 === 0) growth.push((await megabytes()) - before);
  }
  expect(Math.max(...growth), growth.join()).toBeLessThan(150);
  expect(growth.at(-1) - growth[5], growth.join()).toBeLessThan(50);
}, 600_000);
