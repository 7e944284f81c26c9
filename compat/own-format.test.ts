// The guide's section "Keep your API's error format": one API, with each of its two endings.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { freePort } from '../scripts/postgres-server.js';
import { BROWSER, clientFor, JSON_TYPE, PROBLEM } from '../test/support/http.js';
import { eventually, launch, ROOT, scratchFolder } from '../test/support/process.js';
import { examplesUnder } from '../test/support/project.js';
import { installKernel } from './project.js';

const API = `import express from 'express';
  import createError from 'http-errors';
  class Taken extends Error { status = 409; }
  const failing = (make) => (req, res, next) => next(make());
  const app = express().use(express.json({ limit: 100 }))
    .get('/pets/:id', (req, res) => res.json({ id: req.params.id }))
    .post('/pets', (req, res) => res.status(201).json(req.body))
    .get('/class', failing(() => new Taken('That name is taken.')))
    .get('/http-error', failing(() => createError(403, 'Not your pet.')))
    .get('/object', failing(() => ({ status: 422, message: 'Too old.' })))
    .get('/down', failing(() => createError(503, 'The disk is full.')))
    .get('/bug', () => null.name)
    .get('/text', failing(() => 'Just text'))
    .get('/theirs', failing(() => Object.assign(new Error('Bad key'), { status: 401, response: { status: 401 } })));`;

const post = (body, headers = JSON_TYPE) => ['POST', '/pets', { body, headers }];
const REQUESTS = [
  ...['pets/1', 'pets/%', 'class', 'http-error', 'object', 'down', 'bug', 'text', 'nope'].flatMap(
    (path) => [{}, BROWSER, PROBLEM].map((headers) => ['GET', `/${path}`, { headers }]),
  ),
  ['DELETE', '/pets/1'],
  post('{}'),
  post('{'),
  post(JSON.stringify(['x'.repeat(200)])),
  post('{}', { 'content-type': 'application/json; charset=klingon' }),
  post('{}', { ...JSON_TYPE, 'content-encoding': 'gzip' }),
];

test.each(['express', 'express4'])('on %s, both endings give the same answers', async (express) => {
  const cwd = scratchFolder();
  await installKernel(cwd, ['http-errors']);
  fs.symlinkSync(`${ROOT}/compat/node_modules/${express}`, `${cwd}/node_modules/express`);

  async function runWith({ code }, name) {
    fs.writeFileSync(
      `${cwd}/${name}`,
      `${API}\n${code}\napp.listen(process.env.PORT, '127.0.0.1');`,
    );
    const PORT = await freePort();
    const program = launch({ PORT }, { cwd, command: [process.execPath, name] });
    const client = clientFor(`http://127.0.0.1:${PORT}`);
    await eventually(() => client.get('/nope'));
    const answers = [];
    for (const request of REQUESTS) {
      const { status, headers, text } = await client.send(...request);
      answers.push([request[1], status, headers['content-type'], text]);
    }
    await eventually(() =>
      expect(program.output()).toMatch(/name is taken.*disk is full.*TypeError/s),
    );
    return { answers, theirs: await client.get('/theirs') };
  }

  const [old, adopted] = examplesUnder("Keep your API's error format");
  const [before, after] = [await runWith(old, 'old.mjs'), await runWith(adopted, 'new.mjs')];
  expect(after.answers).toEqual(before.answers);
  expect([...new Set(after.answers.map(([, status]) => status))].sort()).toEqual([
    200, 201, 400, 403, 404, 409, 413, 415, 422, 500, 503,
  ]);
  expect([before.theirs.status, after.theirs.status]).toEqual([401, 500]);
  expect(after.theirs.headers['x-request-id']).toMatch(/^[\w-]{36}$/);
});
