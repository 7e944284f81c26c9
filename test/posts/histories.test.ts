// Two visitors open forms, type, save, go back and send old requests again, in any order, while the database
// comes and goes. The three rules are checked after each request.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { BROWSER } from '../support/http.js';
import { withOutage } from '../support/outages.js';
import { aPost } from '../support/samples.js';
import { SEED } from '../support/seed.js';
import { FIELDS, noticeAfter, pageOf } from './post-form.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const TAKEN_TITLE = (await app.post('/api/posts', aPost())).body.title;
const fieldsOf = (values) => FIELDS.map((name) => values[name]);
const keyOf = ({ values }) => values._key;

let clock = 0;
const outcomes = new Set();

function checkNothingIsReplacedUnseen(request, before, after) {
  for (const [id, row] of after) {
    for (const name of FIELDS) {
      const old = before.get(id)?.[name];
      if (old === undefined || old === row[name]) continue;
      expect(request.page.shown.includes(old), `“${row[name]}” replaced “${old}”`).toBe(true);
    }
  }
}

async function checkSavedIsTrue(request, response, after) {
  const notice = await noticeAfter(app, response);
  outcomes.add(notice);
  if (notice !== 'Saved.') return;
  const row = after.get(Number(response.headers.location.split('/').at(-1)));
  expect(fieldsOf(row), '“Saved.” was shown').toEqual(fieldsOf(request.meant));
}

/** The form of a new post makes it again only once it has been deleted. */
function checkNoSecondRecord(request, before) {
  const twins = request.visitor.requests.filter(
    (other) => keyOf(other) === keyOf(request) && before.has(other.madeId),
  );
  expect(twins.length, 'a second post').toBe(0);
}

async function rowsOf({ firstId }) {
  const rows = await app.db.query(({ post }) => post.findMany({ where: { id: { gte: firstId } } }));
  return new Map(rows.map((row) => [Number(row.id), row]));
}

/** `shown` is all that the visitor saw on the way to this page. What they see later does not excuse an old request. */
function show(visitor, response, request, stored) {
  const page = pageOf(response);
  visitor.page = Object.assign(page, {
    shown: (request?.page.shown ?? '') + page.text,
    stored,
  });
  visitor.pages.push(page);
}

async function send(world, request, fault) {
  const { visitor, page, values } = request;
  const submit = () => app.submit(page.action, values);
  const before = await rowsOf(world);
  const isOutage = !['none', 'answer lost'].includes(fault);
  const response = await (isOutage ? withOutage(app.db, fault, submit) : submit());
  const after = await rowsOf(world);
  outcomes.add(response.status);
  expect(response.status).not.toBe(500);

  checkNothingIsReplacedUnseen(request, before, after);
  const madeId = [...after.keys()].find((id) => !before.has(id));
  if (madeId) checkNoSecondRecord(request, before);
  request.madeId = madeId ?? request.madeId;
  if (fault === 'answer lost') return;
  if (response.status === 303) await checkSavedIsTrue(request, response, after);
  else show(visitor, response, request, after.get(Number(page.action.split('/')[2])));
}

/** Counts from the end, since what happened last is the likeliest to be done again. */
const recent = (list, steps) => list.at(-1 - (steps % list.length));

const STEPS = {
  async open(world, visitor, { isNew, back }) {
    const ids = [...(await rowsOf(world)).keys()].sort((a, b) => a - b);
    const path = isNew || ids.length === 0 ? '/posts/new' : `/posts/${recent(ids, back)}/edit`;
    show(visitor, await app.get(path, BROWSER));
  },

  async save(world, visitor, { typed, keepsTheirs, fault }) {
    const { page } = visitor;
    const blank = FIELDS.filter((name) => page.values[name] === '');
    for (const name of [...blank, ...typed.filter((name) => FIELDS.includes(name))]) {
      page.values[name] = `Text ${(clock += 1)}.`;
    }
    if (typed.includes('a taken title')) page.values.title = TAKEN_TITLE;

    const [values, meant] = [{ ...page.values }, { ...page.values }];
    for (const name of Object.keys(page.theirs)) {
      values[`_choice_${name}`] = keepsTheirs ? 'stored' : 'mine';
      if (keepsTheirs) meant[name] = page.stored[name];
    }
    const request = { visitor, page, values, meant };
    visitor.requests.push(request);
    await send(world, request, fault);
  },

  /** The page has what was typed in it, as when a browser keeps or refills it. */
  goBack(_world, visitor, { back }) {
    visitor.page = recent(visitor.pages, back + 1);
  },

  sendAgain: (world, visitor, { back, fault }) =>
    send(world, recent(visitor.requests, back), fault),

  async delete(world, _visitor, { back }) {
    const ids = [...(await rowsOf(world)).keys()].sort((a, b) => a - b);
    if (ids.length > 0) await app.delete(`/api/posts/${recent(ids, back)}`);
  },
};

const often = (usual, ...others) => fc.constantFrom(...Array(4).fill(usual), ...others);
const back = fc.constantFrom(0, 0, 1, 1, 1, 2, 3, 7);
const fault = often(
  'none',
  'before the commit',
  'before the commit',
  'after the commit',
  'at each lookUp',
  'answer lost',
);
const typed = fc.array(often('content', 'title', 'title', 'description', 'a taken title'), {
  maxLength: 2,
});

function command(name, choices) {
  return fc.record({ who: often(0, 1, 1), ...choices }).map((choice) => ({
    check: ({ visitors }) => name !== 'sendAgain' || visitors[choice.who].requests.length > 0,
    run: (world) => STEPS[name](world, world.visitors[choice.who], choice),
    toString: () => `\n${name} ${JSON.stringify(choice)}`,
  }));
}

const commands = fc.commands(
  [
    ...Array(2).fill(command('open', { isNew: often(false, true), back })),
    ...Array(9).fill(command('save', { typed, keepsTheirs: fc.boolean(), fault })),
    ...Array(2).fill(command('goBack', { back })),
    ...Array(6).fill(command('sendAgain', { back, fault })),
    command('delete', { back }),
  ],
  { maxCommands: 24, size: 'max' },
);

test.each([
  ['an edit', false],
  ['a new post', true],
])(
  'whatever follows %s, nothing is replaced unseen, made twice or untruly called saved',
  async (_, isNew) => {
    async function begin() {
      const { id } = (await app.post('/api/posts', aPost())).body;
      const world = { firstId: id, visitors: [0, 1].map(() => ({ pages: [], requests: [] })) };
      await STEPS.open(world, world.visitors[0], { isNew, back: 0 });
      await STEPS.open(world, world.visitors[1], { isNew: false, back: 0 });
      return { model: world, real: app };
    }
    outcomes.clear();
    const property = fc.asyncProperty(commands, (steps) => fc.asyncModelRun(begin, steps));
    await fc.assert(property, { seed: SEED, numRuns: 40 });
    expect([...outcomes]).toEqual(expect.arrayContaining([404, 409, 503, 'Saved.']));
  },
  300_000,
);
