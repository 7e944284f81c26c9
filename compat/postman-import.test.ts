import { expect, test } from 'vitest';
import { examplesIn } from '../test/support/openapi.js';
import { launch } from '../test/support/process.js';
import { convert, newman, requestsIn } from './postman.js';

async function imported({ skip }, options) {
  const app = await launch({}).ready();
  const document = (await app.get('/openapi.json')).body;
  if (Object.keys(document.paths).length === 0) skip('The app has no API.');
  return { app, document, collection: await convert(document, options) };
}

test("each error that Postman imports has the document's example as its body", async (context) => {
  const { document, collection } = await imported(context, 'parametersResolution=Example');
  const expected = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { responses }]) =>
      Object.entries(responses)
        .filter(([status]) => status >= '400')
        .map(([status, { content }]) => [
          `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')} ${status}`,
          // Postman keeps one example for each status.
          Object.values(examplesIn(document, content['application/json']))[0],
        ]),
    ),
  );
  const found = requestsIn(collection).flatMap(({ request: { method, url }, response }) =>
    response
      .filter(({ code }) => code >= 400)
      .map(({ code, body }) => [`${method} /${url.path.join('/')} ${code}`, JSON.parse(body)]),
  );
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(expected));
});

test('where Postman is told to use the schemas instead, it can read each one', async (context) => {
  const { collection } = await imported(context, 'parametersResolution=Schema');
  const errors = requestsIn(collection)
    .flatMap(({ response }) => response)
    .filter(({ code }) => code >= 400);
  expect(errors).not.toEqual([]);
  for (const { body } of errors) expect(JSON.parse(body)).toMatchObject({ status: '<integer>' });
});

test('with optional parameters off, no imported request fails for a made-up header', async (context) => {
  const options = 'parametersResolution=Example,enableOptionalParameters=false';
  const { app, collection } = await imported(context, options);
  const { executions } = await newman(collection, app);
  const answers = executions.map(({ response }) => Buffer.from(response.stream.data).toString());
  expect(executions).toHaveLength(requestsIn(collection).length);
  expect(answers.filter((body) => /IDEMPOTENCY_KEY|PRECONDITION_FAILED/.test(body))).toEqual([]);
});
