import { describe, expect, test } from 'vitest';
import { startFirefox } from '../../../../compat/firefox.js';
import { startApp } from '../../../support/app.js';
import { visitorOf } from '../../../support/visitor.js';
import { testHistory } from '../history.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const openTab = await startFirefox();

test('a post is written and edited', async () => {
  const visitor = visitorOf(await openTab(), app.url);
  await visitor.open('/posts');
  await visitor.follow('a[href="/posts/new"]');
  await visitor.type('#title', 'From Firefox');
  await visitor.type('#description', 'About it');
  await visitor.type('#content', 'One\ntwo');
  await visitor.save();
  await visitor.sees('.notice', 'Saved.');

  await visitor.follow('a[href$="/edit"]');
  await visitor.type('#description', 'Edited');
  await visitor.save();
  await visitor.sees('.lead', 'Edited');
  const where = { title: 'From Firefox' };
  expect(await app.db.query(({ post }) => post.findMany({ where }))).toMatchObject([
    { description: 'Edited', content: 'One\ntwo' },
  ]);
});

describe.each([
  ['keeps live pages', true, openTab],
  ['loads pages again', false, await startFirefox({ keepsLivePages: false })],
])('in a Firefox that %s', (_, keepsLivePages, open) => testHistory(app, open, { keepsLivePages }));
