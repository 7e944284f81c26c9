import http from 'node:http';
import Boom from '@hapi/boom';
import Wreck from '@hapi/wreck';
import { type } from 'arktype';
import axios from 'axios';
import { celebrate } from 'celebrate';
import cors from 'cors';
import express5 from 'express';
import express4 from 'express4';
import { expressjwt } from 'express-jwt';
import { auth } from 'express-oauth2-jwt-bearer';
import OpenApiValidator from 'express-openapi-validator';
import { query, validationResult } from 'express-validator';
import createError from 'http-errors';
import Joi from 'joi';
import multer from 'multer';
import OpenAI from 'openai';
import passport from 'passport';
import { BasicStrategy } from 'passport-http';
import Stripe from 'stripe';
import superagent from 'superagent';
import * as valibot from 'valibot';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { advice, errorHandler, errorHandling, validate } from '../src/advice/index.js';
import { serve } from '../test/support/http.js';
import { faultsIn } from '../test/support/samples.js';

const other = await serve(
  http.createServer((_req, res) => {
    res.writeHead(401, {
      'Content-Type': 'application/json',
      'WWW-Authenticate': 'Bearer realm="theirs"',
      'X-Theirs': '1',
    });
    res.end('{"error":{"message":"Key sk-hunter2 is wrong"}}');
  }),
);
afterAll(other.close);

const CLIENTS = {
  axios: () => axios.get(other.url, { proxy: false }),
  openai: () => new OpenAI({ apiKey: 'k', baseURL: other.url }).models.list(),
  superagent: () => superagent.get(other.url),
  wreck: () => Wreck.get(other.url),
  stripe: () =>
    new Stripe('k', {
      host: '127.0.0.1',
      port: new URL(other.url).port,
      protocol: 'http',
      telemetry: false,
    }).customers.list(),
};

const pet = {
  type: 'object',
  required: ['name'],
  properties: { name: { type: 'string' }, age: { type: 'number' } },
};
const apiSpec = {
  openapi: '3.0.0',
  info: { title: 'Pets', version: '1' },
  paths: {
    '/api/pets': {
      post: {
        requestBody: { content: { 'application/json': { schema: pet } } },
        responses: { 200: { description: 'Fine' } },
      },
    },
  },
};
passport.use(new BasicStrategy((_user, _password, done) => done(null, false)));

function addRoutes(app, express) {
  const fail = (make) => (_req, _res, next) => next(make());
  app
    .use(cors())
    .options(express === express4 ? '*' : '/{*any}', cors())
    .get('/jwt', expressjwt({ secret: 's', algorithms: ['HS256'] }))
    .get('/passport', passport.authenticate('basic', { session: false, failWithError: true }))
    .get(
      '/bearer',
      auth({ issuer: 'i', audience: 'a', secret: 's'.repeat(40), tokenSigningAlg: 'HS256' }),
    )
    .get(
      '/boom',
      fail(() => Boom.unauthorized('Expired.', 'Hawk')),
    )
    .get(
      '/boom-bug',
      fail(() => Boom.badImplementation('hunter2')),
    )
    .get(
      '/http-errors',
      fail(() => createError(410, 'Moved on.')),
    )
    .post('/upload', multer({ limits: { fileSize: 4 } }).single('photo'))
    .get(
      '/celebrate',
      celebrate({ query: { age: Joi.number(), name: Joi.required() } }, { abortEarly: false }),
    )
    .get('/validator', query('age').isInt().withMessage('A number.'), (req) =>
      validationResult(req).throw(),
    )
    .get('/joi', () => Joi.attempt('hunter2', Joi.number()))
    .get('/valibot', (req) =>
      validate(valibot.object({ age: valibot.number(), name: valibot.string() }), req.query),
    )
    .get('/arktype', (req) => validate(type({ age: 'number', name: 'string' }), req.query))
    .get('/client/:name', (req, _res, next) => CLIENTS[req.params.name]().catch(next))
    .use(
      '/api',
      express.json(),
      OpenApiValidator.middleware({ apiSpec, validateRequests: { allErrors: true } }),
    );
}

const upload = (field, content) => ({
  headers: { 'content-type': 'multipart/form-data; boundary=b' },
  body: `--b\r\nContent-Disposition: form-data; name="${field}"; filename="a"\r\n\r\n${content}\r\n--b--\r\n`,
});

describe.each([
  ['errorHandler', 5, express5],
  ['errorHandling', 5, express5],
  ['errorHandler', 4, express4],
  ['errorHandling', 4, express4],
])('%s on Express %i', async (entry, _, express) => {
  const options = { reporters: [] };
  const errors = entry === 'errorHandling' && errorHandling(options);
  const plain = errors ? express().use(errors.begin) : express();
  addRoutes(plain, express);
  const app = await serve(
    http.createServer(plain.use(errors ? errors.end : errorHandler(options))),
  );
  afterAll(app.close);

  test.each([
    ['/jwt', 'No authorization token was found', /^Bearer$/],
    ['/passport', 'Unauthorized', /^Basic realm/],
    ['/bearer', 'Unauthorized', /^Bearer realm="api"/],
    ['/boom', 'Expired.', /^Hawk/],
  ])('%s is a 401 with its challenge', async (path, message, challenge) => {
    expect(await app.get(path)).toMatchObject({
      body: { status: 401, code: 'UNAUTHORIZED', message },
      headers: { 'www-authenticate': expect.stringMatching(challenge) },
    });
  });

  test.each([
    ['GET /celebrate?age=x', {}, 400, ['age:number.base', 'name:required']],
    ['GET /validator?age=x', {}, 400, ['age:invalid']],
    ['GET /valibot?age=x', {}, 400, ['age:invalid', 'name:required']],
    ['GET /arktype?age=x', {}, 400, [expect.stringMatching(/^age:/), 'name:required']],
    ['POST /api/pets', { json: { age: 'x' } }, 400, ['name:required', 'age:type']],
    ['POST /upload', upload('photo', 'too large'), 413, ['photo:limit_file_size']],
    ['POST /upload', upload('other', 'a'), 400, ['other:limit_unexpected_file']],
    ['POST /upload', { ...upload('photo', 'a'), body: '--b\r\n' }, 400, undefined],
    [
      'POST /upload',
      { headers: { 'content-type': 'multipart/form-data' }, body: 'a' },
      400,
      undefined,
    ],
    ['GET /http-errors', {}, 410, undefined],
    ['GET /api/nope', {}, 404, undefined],
    ['GET /nope', {}, 404, undefined],
    ['GET /%', {}, 400, undefined],
  ])(
    '%s is answered with its status and field errors (%#)',
    async (route, request, status, faults) => {
      const response = await app.send(...route.split(' '), request);
      expect([response.body.status, faultsIn(response)]).toEqual([status, faults]);
      expect(response.headers['access-control-allow-origin']).toBe('*');
    },
  );

  test("the validator's 405 keeps Allow", async () => {
    expect(await app.get('/api/pets')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
  });

  test.each(['/joi', '/boom-bug', ...Object.keys(CLIENTS).map((name) => `/client/${name}`)])(
    '%s is a 500 that gives nothing away',
    async (path) => {
      const response = await app.get(path);
      expect(response.body).toMatchObject({ status: 500, code: 'INTERNAL_ERROR' });
      expect(JSON.stringify(response)).not.toMatch(/theirs|hunter2/i);
    },
  );
});

test.each(Object.keys(CLIENTS))('%s really reports a 401', async (name) => {
  const error = await CLIENTS[name]().catch((thrown) => thrown);
  expect(error.status ?? error.statusCode ?? error.output.statusCode).toBe(401);
});

test("the guide's one line makes joi's error a 400", async () => {
  const advices = [
    advice({ name: 'joi' }).on(Joi.ValidationError, ({ message }) => ({ status: 400, message })),
  ];
  const plain = express5().get('/', () => Joi.attempt('x', Joi.number()));
  const app = await serve(http.createServer(plain.use(errorHandler({ advices }))));
  onTestFinished(app.close);
  expect((await app.get('/')).body).toMatchObject({
    status: 400,
    message: '"value" must be a number',
  });
});

describe.each([
  ['errorHandler', () => errorHandler({ reporters: [] })],
  ['errorHandling', () => errorHandling({ reporters: [] }).end],
])('under %s, a header with a token', (_, ending) => {
  async function answerTo(error) {
    const app = express5().get('/', (_req, _res, next) => next(error));
    const client = await serve(http.createServer(app.use(ending())));
    onTestFinished(client.close);
    return client.get('/');
  }
  const sdkError = (headers) => Object.assign(new Error('Bad key'), { status: 401, headers });

  test.each(['x-auth-token', 'authorization'])(
    'is sent if the app made the error: %s',
    async (name) => {
      const headers = { [name]: 'fresh' };
      expect(await answerTo(createError(401, 'Rotated', { headers }))).toMatchObject({
        status: 401,
        headers,
        body: { message: 'Rotated' },
      });
    },
  );

  test.each([
    createError(sdkError({ 'x-auth-token': 'hunter2' })),
    createError(502, { message: 'Bad key', headers: { authorization: 'hunter2' } }),
    createError({ statusCode: 401, headers: { 'x-api-key': 'hunter2' } }),
    createError(502, sdkError({ authorization: 'hunter2' }), 'Failed'),
    createError(401, 'Failed', { ...sdkError({ authorization: 'hunter2', 'user-agent': 'sdk' }) }),
  ])("is not sent if it is an SDK's, wrapped in createError (%#)", async (error) => {
    const response = await answerTo(error);
    expect([response.status, JSON.stringify(response).includes('hunter2')]).toEqual([500, false]);
  });
});
