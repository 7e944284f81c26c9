// A seeded visitor types, saves, follows a link, goes Back and reloads, in any order. Each browser runs this.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aPost } from '../../support/samples.js';
import { SEED } from '../../support/seed.js';
import { visitorOf } from '../../support/visitor.js';

const MOVES = ['save', 'save', 'save with a mistake', 'link', 'link', 'back', 'back', 'reload'];
const step = fc.record({ types: fc.boolean(), move: fc.constantFrom(...MOVES) });
const walks = fc.sample(fc.array(step, { minLength: 9, maxLength: 9 }), { seed: SEED, numRuns: 4 });

export function testAnyOrder(app, openTab) {
  const isStored = (content) => app.db.query(({ post }) => post.count({ where: { content } }));

  test.each(walks.map((steps, index) => [index % 2 ? 'an edit' : 'a new post', steps]))(
    'on %s, the newest text is stored, on the screen, or was asked about (%#)',
    async (form, steps) => {
      const { body: post } = await app.post('/api/posts', aPost());
      const page = await openTab(app.url);
      const visitor = visitorOf(page, app.url);
      visitor.agreeToLeave();
      const shownText = () => page.evaluate("document.querySelector('#content')?.value");
      const isOnForm = async () => (await shownText()) !== undefined;
      const isOnFirstPage = () => page.evaluate('location.search === "?first"');
      await visitor.open(`${form === 'an edit' ? `/posts/${post.id}` : '/posts'}?first`);

      async function save(description) {
        if (form === 'a new post') await visitor.type('#title', aPost().title);
        await visitor.type('#description', description);
        await page.evaluate(
          "document.querySelectorAll('[value=mine]').forEach((it) => it.click())",
        );
        await visitor.save();
      }
      const moves = {
        save: () => save('Fine'),
        'save with a mistake': () => save(' '),
        link: () => visitor.follow('.brand'),
        back: visitor.back,
        reload: visitor.reload,
      };

      /** The newest text, for as long as it has been neither stored nor asked about. */
      let atRisk;
      const done = [];
      for (const { types, move } of steps) {
        if (await isOnFirstPage()) await visitor.follow('main a:is([href$=edit], [href$=new])');
        if (!(await isOnForm())) {
          await visitor.back();
          done.push('back');
        }
        if (!(await isOnForm())) continue;
        if (types || done.length === 0) {
          atRisk = `Text ${post.id}.${done.length}`;
          await visitor.type('#content', atRisk);
        }
        // A browser asks only on a page that the visitor has touched.
        await visitor.click('h1');
        const asked = visitor.questions.length;
        await moves[move]();
        done.push(`${types ? 'type and ' : ''}${move}`);
        const wasAsked = visitor.questions.length > asked;
        if (move.startsWith('save')) expect(wasAsked, done.join()).toBe(false);
        if (!atRisk || wasAsked || (await isStored(atRisk))) atRisk = undefined;
        else expect(await shownText(), done.join()).toBe(atRisk);
      }
      expect(done.length).toBeGreaterThanOrEqual(steps.length);
    },
  );
}
