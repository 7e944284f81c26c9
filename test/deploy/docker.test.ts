// No Docker engine is used. The Dockerfile's steps are carried out in empty folders, and compose's command
// runs as process 1. That proves a working app with no development packages, and nothing about Docker.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { freePort, sql, startPostgres } from '../../scripts/postgres-server.js';
import { SETTING_NAMES } from '../../src/app.js';
import { instructions, replayDockerfile } from '../support/dockerfile.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { expectExamplesToOpen } from '../support/examples.js';
import { BROWSER } from '../support/http.js';
import { eventually, launch, openRequest, ROOT, scratchFolder } from '../support/process.js';
import { aPost } from '../support/samples.js';
import { run } from '../support/shell.js';

// Checked in a folder of its own, away from any .env.
const bare = temporaryFolder();
fs.copyFileSync(`${ROOT}/docker-compose.yml`, `${bare}/docker-compose.yml`);
const compose = parse(
  await run(bare, ['docker-compose', 'config']).finally(() => removeFolder(bare)),
);
const { app, db } = compose.services;

test('the compose file is valid with no .env, publishes only on loopback, and keeps its data', () => {
  expect(app.ports).toHaveLength(1);
  expect(JSON.stringify(app.ports)).toContain('127.0.0.1');
  expect(db.ports).toBeUndefined();
  expect(JSON.stringify(db.volumes)).toMatch(/database.*\/var\/lib\/postgresql\/data/);
  expect(compose.volumes).toHaveProperty('database');
  expect(app.depends_on.db.condition).toBe('service_healthy');
  expect(db.healthcheck.test).toContain('pg_isready');
});

test('compose passes on every setting that the container does not fix', () => {
  expect([...Object.keys(app.environment), 'HOST', 'PORT', 'DATA_DIR'].sort()).toEqual(
    SETTING_NAMES.toSorted(),
  );
});

/** The image's major version of Node, from conda-forge. Gives a PATH that finds it first. */
async function installImageNode(folder) {
  const major = /^node:(\d+)/.exec(instructions.findLast(([keyword]) => keyword === 'FROM')[1])[1];
  const create = ['micromamba', 'create', '--yes', '--prefix', `${folder}/node`];
  await run(folder, [...create, '--override-channels', '--channel=conda-forge', `nodejs=${major}`]);
  const PATH = `${folder}/node/bin:${process.env.PATH}`;
  expect(await run(folder, ['node', '--version'], { PATH })).toMatch(`v${major}.`);
  return PATH;
}

/** A server with the user, password and database that compose would give the postgres image. */
async function composeDatabaseUrl() {
  const server = await startPostgres();
  onTestFinished(server.destroy);
  const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = db.environment;
  await sql(server.url, `CREATE USER ${POSTGRES_USER} PASSWORD '${POSTGRES_PASSWORD}'`);
  await sql(server.url, `CREATE DATABASE ${POSTGRES_DB} OWNER ${POSTGRES_USER}`);
  expect(app.environment.DATABASE_URL).toContain('@db:5432/');
  return app.environment.DATABASE_URL.replace('db:5432', new URL(server.url).host);
}

test("the Dockerfile's steps make an app that runs with compose's environment", async ({
  skip,
}) => {
  skip(spawnSync('unshare', ['--pid', '--fork', 'true']).status !== 0, 'Needs root on Linux.');
  const folder = scratchFolder();
  fs.chmodSync(folder, 0o755);
  const PATH = await installImageNode(folder);
  const { workdir, env, user } = await replayDockerfile(folder, { PATH });
  for (const name of ['prisma', 'typescript', 'vitest', 'eslint', 'tsx']) {
    expect(fs.existsSync(`${workdir}/node_modules/${name}`), name).toBe(false);
  }

  const PORT = String(await freePort());
  const settings = {
    ...env,
    ...app.environment,
    DATABASE_URL: await composeDatabaseUrl(),
    PORT,
    PATH,
  };
  const asFirstProcess = [
    'unshare',
    '--pid',
    '--fork',
    `--setuid=${user[0]}`,
    `--setgid=${user[1]}`,
  ];
  const command = app.command.map((word) => word.replaceAll('3000', PORT));
  const container = launch(settings, { command: [...asFirstProcess, ...command], cwd: workdir });
  const client = await container.ready();
  expect(container.output()).not.toContain('ADMIN_TOKEN');
  expect([user[0] > 0, container.logs()[0].pid]).toEqual([true, 1]);

  expect((await client.get('/api/posts/6')).body.code).toBe('POST_NOT_FOUND');
  expect((await client.get('/api/posts/6', BROWSER)).view).toBe('404');
  await expectExamplesToOpen(client);
  for (const path of ['/', '/assets/site.css', '/assets/swagger-ui.css']) {
    expect((await client.get(path, BROWSER)).status, path).toBe(200);
  }
  const healthCheck = () =>
    run(
      workdir,
      app.healthcheck.test.slice(1).map((word) => word.replace('3000', PORT)),
      { PATH },
    );
  await healthCheck();

  const request = await openRequest(client, '/api/posts', aPost());
  process.kill(Number(await run(folder, ['pgrep', '--parent', String(container.pid)])), 'SIGTERM');
  await eventually(() => expect(container.output()).toContain('SIGTERM received'));
  expect(await request.finish()).toContain('201 Created');
  expect(await container.exited).toBe(0);
  await expect(healthCheck()).rejects.toThrow();
}, 900_000);
