import { expect } from 'vitest';
import { BROWSER } from './http.js';

/** An example reads the app's source, so this shows whether an installation has all its files. */
export async function expectExamplesToOpen(client) {
  const { text } = await client.get('/errors', BROWSER);
  for (const [, href] of [...text.matchAll(/href="([^"]+)">See it happen/g)].slice(0, 3))
    expect((await client.get(href, BROWSER)).status, href).toBe(200);
}
