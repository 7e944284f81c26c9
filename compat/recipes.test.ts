import fs from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { removeFolder, temporaryFolder } from '../test/support/folders.js';
import { exampleUnder } from '../test/support/project.js';
import { run } from '../test/support/shell.js';
import { installKernel } from './project.js';

const folder = temporaryFolder();
afterAll(() => removeFolder(folder));
await installKernel(folder, ['express', '@sentry', '@opentelemetry']);

const BUGS = ['async bug', 'controller bug', 'router bug'];

/** Runs an app with three bugs and five expected errors, and gives what `recorded()` says at the end. */
async function recordedWith(setUp, wantedInLog = BUGS) {
  const app = `
    import { once } from 'node:events';
    import { createRequire } from 'node:module';
    import { advice, controller, errorHandling, StatusError } from 'faultline-advice';
    import { beforeEnd, recorded, reporters } from './set-up.mjs';
    const require = createRequire(import.meta.url);
    require('node:http');
    const express = require('express');

    const printed = [];
    console.error = (text) => printed.push(text);
    const fail = (error) => () => { throw error; };
    const advices = [advice({ name: 'a' }).on(RangeError, { status: 409 })];
    const errors = errorHandling({ advices, reporters });
    const app = express().use(errors.begin);
    errors.mount(app, [
      controller({ name: 'c' })
        .get('/0', fail(new Error('controller bug')))
        .get('/1', async () => { await null; throw new Error('async bug'); })
        .get('/2', fail(new StatusError(404, 'expected'))),
    ]);
    app.get('/3', fail(new Error('router bug')));
    app.get('/4', fail(new StatusError(403, 'expected'))).get('/5', fail(new RangeError('handled')));
    beforeEnd(app);
    const server = app.use(errors.end).listen(0, '127.0.0.1');
    await once(server, 'listening');
    for (const path of [0, 1, 2, 3, 4, 5, 'nope', '%'])
      await (await fetch('http://127.0.0.1:' + server.address().port + '/' + path)).text();
    await once(server.close(), 'close');
    console.log(JSON.stringify({ events: await recorded(), printed }));`;
  fs.writeFileSync(`${folder}/set-up.mjs`, setUp);
  fs.writeFileSync(`${folder}/app.mjs`, app);
  const { events, printed } = JSON.parse(
    await run(folder, [process.execPath, '--import', './set-up.mjs', 'app.mjs']),
  );
  expect(printed.map((text) => /Error: (.*)/.exec(text)[1]).sort()).toEqual(wantedInLog);
  return events.sort();
}

/** The options that send Sentry's events to a list. */
const IN_MEMORY = `dsn: 'http://key@127.0.0.1:9/1',
  transport: () => ({ send: async ([, items]) => void events.push(...items), flush: async () => true }),`;
const SENTRY_EVENTS = `const events = [];
  export const recorded = async () => {
    await Sentry.flush();
    return events.filter(([{ type }]) => type === 'event').map(([, { exception }]) => exception.values.at(-1).value);
  };`;

test("with the guide's recipe, Sentry sees every bug once, and no expected error", async () => {
  const recipe = exampleUnder('Sentry').code.replace('Sentry.init({', `Sentry.init({ ${IN_MEMORY}`);
  const setUp = `${SENTRY_EVENTS} ${recipe} export const beforeEnd = () => {};`;
  expect(await recordedWith(setUp)).toEqual(BUGS);
});

test("Sentry's own error handler sees no unknown route, and no Fault with a 4xx", async () => {
  const setUp = `import * as Sentry from '@sentry/node'; ${SENTRY_EVENTS} Sentry.init({ ${IN_MEMORY} });
    export const reporters = [], beforeEnd = Sentry.setupExpressErrorHandler;`;
  const messages = await recordedWith(setUp, []);
  expect(messages).toContain('router bug');
  expect(messages.filter((message) => !/ bug$|^handled$/.test(message))).toEqual([]);
});

test("with the guide's recipe, OpenTelemetry records every bug once", async () => {
  const setUp = `${exampleUnder('OpenTelemetry').code}
    import { registerInstrumentations } from '@opentelemetry/instrumentation';
    import { ExpressInstrumentation } from '@opentelemetry/instrumentation-express';
    import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
    import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
    const exporter = new InMemorySpanExporter();
    new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
    registerInstrumentations({ instrumentations: [new HttpInstrumentation(), new ExpressInstrumentation()] });
    export const beforeEnd = () => {};
    export const recorded = () =>
      exporter.getFinishedSpans().flatMap(({ events }) => events.map((e) => e.attributes['exception.message']));`;
  expect((await recordedWith(setUp)).filter((message) => message.endsWith(' bug'))).toEqual(BUGS);
});
