import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';

/** Add each migration when it is released. Databases that have run one will never run it again. */
const RELEASED = {
  '20261220000000_posts_and_invoices':
    'daf1aaec0b16b96503a549125b4e247a83f7c19f8a9077e283b75017119031ba',
  '20261220060000_revisions_and_keys':
    '3123a19b5351eacd9abbe0fa381405020fc5078eb3149b7cf8556d6410eb7017',
};

test.each(Object.entries(RELEASED))('the released migration %s is unchanged', (name, checksum) => {
  const script = fs.readFileSync(`prisma/migrations/${name}/migration.sql`);
  expect(createHash('sha256').update(script).digest('hex')).toBe(checksum);
});
