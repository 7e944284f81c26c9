import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { ROOT, scratchFolder } from '../test/support/process.js';

/** Runs a tool that writes `out.json`. It gets no proxy and none of the developer's settings. */
async function runTool(name, args, input, addresses = []) {
  const cwd = scratchFolder();
  fs.writeFileSync(`${cwd}/in.json`, JSON.stringify(input));
  fs.writeFileSync(`${cwd}/connections.txt`, '');
  const tool = `${ROOT}/compat/node_modules/.bin/${name}`;
  const child = spawn(
    process.execPath,
    ['--require', `${ROOT}/compat/only-the-app.cjs`, tool, ...args],
    { cwd, env: { HOME: cwd, APP_ADDRESS: addresses[0] }, stdio: ['ignore', 'ignore', 'pipe'] },
  );
  const [complaints, [exitCode]] = await Promise.all([text(child.stderr), once(child, 'close')]);

  const contacted = fs.readFileSync(`${cwd}/connections.txt`, 'utf8').split('\n').filter(Boolean);
  expect([...new Set(contacted)], complaints).toEqual(addresses);
  expect(fs.existsSync(`${cwd}/out.json`), complaints).toBe(true);
  return { exitCode, output: JSON.parse(fs.readFileSync(`${cwd}/out.json`, 'utf8')) };
}

/** The collection that Postman makes when it imports an OpenAPI document. */
export async function convert(document, options) {
  const args = ['--spec', 'in.json', '--output', 'out.json', '--options', options];
  return (await runTool('openapi2postmanv2', args, document)).output;
}

export async function newman(collection, app, variables = {}) {
  const args = [
    ...['run', 'in.json', '--reporters', 'json', '--reporter-json-export', 'out.json'],
    ...Object.entries({ baseUrl: app.url, ...variables }).flatMap((pair) => [
      '--env-var',
      pair.join('='),
    ]),
  ];
  const { exitCode, output } = await runTool('newman', args, collection, [new URL(app.url).host]);
  const { executions, failures } = output.run;
  return {
    exitCode,
    executions,
    failures: failures.map(({ source, error }) => `${source.name}: ${error.message}`),
  };
}

/** The requests of a collection, from all its folders. */
export function requestsIn({ item }) {
  return item.flatMap((entry) => (entry.item ? requestsIn(entry) : entry));
}
