// The binder of the last release, taken from git, beside this one: what bound then gives the same value now.
import fs from 'node:fs';
import http from 'node:http';
import express from 'express';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { serve } from '../support/http.js';
import { ROOT, scratchFolder } from '../support/process.js';
import { SEED } from '../support/seed.js';
import { run } from '../support/shell.js';
import { LAST_RELEASE } from './releases.js';

/** Each takes the fields of one version, and the schemas of its parts. */
const LEAVES = {
  text: (f) => f.text('T', 9, 'x'),
  prose: (f) => f.prose('P', 9, 'x'),
  whole: (f) => f.wholeNumber('N', 0),
  date: (f) => f.optionalDate('D'),
  amount: (f) => f.amount('A'),
  string: () => z.string(),
  number: () => z.coerce.number(),
  flag: () => z.coerce.boolean(),
  unknown: () => z.unknown(),
};
const WRAPPERS = {
  optional: (a) => a.optional(),
  nullable: (a) => a.nullable(),
  nullish: (a) => a.nullish(),
  default: (a) => a.default('usual'),
  prefault: (a) => a.prefault('7'),
  catch: (a) => a.catch('caught'),
  readonly: (a) => a.readonly(),
  transform: (a) => a.transform((value) => ({ value })),
  split: (a) => z.preprocess((value) => (typeof value === 'string' ? value.split(',') : value), a),
  lazy: (a) => z.lazy(() => a),
  array: (a) => z.array(a),
  record: (a) => z.record(z.string(), a),
  union: (a, b) => z.union([a, b]),
  object: (a, b) => z.object({ a, b }),
  partial: (a, b) => z.object({ a, b }).partial(),
  exactOptional: (a) => a.exactOptional(),
  exactPartial: (a, b) => z.object({ a, b }).exactPartial(),
};

const { plan, value } = fc.letrec((tie) => ({
  plan: fc.oneof({ maxDepth: 3 }, fc.tuple(fc.constantFrom(...Object.keys(LEAVES))), {
    weight: 3,
    arbitrary: fc.tuple(fc.constantFrom(...Object.keys(WRAPPERS)), tie('plan'), tie('plan')),
  }),
  value: fc.oneof(
    { maxDepth: 2 },
    {
      weight: 4,
      arbitrary: fc.constantFrom(undefined, null, '', ' ', ' a ', 'a,b', '7', 7, '2027-03-01'),
    },
    fc.array(tie('value'), { maxLength: 2 }),
    fc.record({ a: tie('value'), b: tie('value') }, { requiredKeys: [] }),
  ),
}));

function schemaOf([name, ...parts], fields) {
  return LEAVES[name]?.(fields) ?? WRAPPERS[name](...parts.map((part) => schemaOf(part, fields)));
}

/** Gives a function that binds a request with the code in this folder, and gives the value, if it binds. */
async function binderIn(folder) {
  const [kernel, binders, fields] = await Promise.all(
    ['advice/index', 'http/binding/bind', 'http/binding/fields'].map(
      (name) => import(`${folder}/src/${name}.ts`),
    ),
  );
  const advices = [kernel.advice({ name: 'trim', binding: { trim: true } })];
  const errors = kernel.errorHandling({ advices, reporters: [] });
  let action;
  const app = express().use(errors.begin, (req, res) => action(req, res), errors.end);
  const client = await serve(http.createServer(app));
  onTestFinished(client.close);

  return async (binder, member, sent) => {
    let bound;
    const schema = z.object({ a: schemaOf(member, fields) });
    action = async (req, res) => res.end(void (bound = await binders[binder](req, schema)));
    const form = [sent ?? []]
      .flat()
      .map((item) => ['a', typeof item === 'string' ? item : JSON.stringify(item)]);
    const body = binder === 'bindJson' ? { json: { a: sent } } : { form };
    await client.send('POST', `/?${new URLSearchParams(form)}`, body);
    return bound;
  };
}

test(`every schema and input that ${LAST_RELEASE} binds gives the same value`, async () => {
  const folder = scratchFolder();
  await run(ROOT, [
    'sh',
    '-c',
    `git archive ${LAST_RELEASE} src package.json | tar -x -C ${folder}`,
  ]);
  fs.symlinkSync(`${ROOT}/node_modules`, `${folder}/node_modules`);
  const [then, now] = [await binderIn(folder), await binderIn(ROOT)];

  let compared = 0;
  const binder = fc.constantFrom('bindJson', 'bindForm', 'bindQuery');
  const property = fc.asyncProperty(binder, plan, value, async (...request) => {
    const before = await then(...request);
    if (!before) return;
    expect(await now(...request)).toStrictEqual(before);
    compared += 1;
  });
  await fc.assert(property, { seed: SEED, numRuns: 3000 });
  expect(compared).toBeGreaterThan(1000);
});
