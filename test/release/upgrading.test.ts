// The command that tells an owner their release, run as CHANGELOG.md prints it.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/process.js';
import { run } from '../support/shell.js';

const PAGE = fs.readFileSync(`${ROOT}/CHANGELOG.md`, 'utf8');
const [, COMMAND] = /## Find your release\n.*?```sh\n(.*?)```/s.exec(PAGE);
/** Those that call themselves 1.0.0. */
const RELEASES = ['7647803', '8670783', 'b91c296', 'bb72ea5', 'bf12ad9', 'a605fc5', '3653ee3'];
const OWNER = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_AUTHOR_NAME: 'Owner',
  GIT_AUTHOR_EMAIL: 'owner@example.com',
  GIT_COMMITTER_NAME: 'Owner',
  GIT_COMMITTER_EMAIL: 'owner@example.com',
};

const git = (folder, ...args) => run(folder, ['git', ...args], OWNER);
const releaseIn = (folder, commit = 'HEAD') =>
  run(folder, ['sh', '-c', COMMAND.replace('HEAD', commit)], OWNER);

async function commitOwnWork(folder) {
  fs.appendFileSync(`${folder}/own.txt`, 'More\n');
  await git(folder, 'add', 'own.txt');
  await git(folder, 'commit', '-m', 'Add my own work');
}

/** It has fetched the later releases too, but has not merged them. */
async function forkAt(commit) {
  const folder = scratchFolder();
  await git(folder, 'clone', '--shared', '--no-checkout', ROOT, '.');
  await git(folder, 'checkout', '-B', 'own', commit);
  await commitOwnWork(folder);
  return folder;
}

test.each(RELEASES)('a fork of %s is told that release', async (release) => {
  expect(await releaseIn(await forkAt(release))).toBe(release);
});

test('a fork from between two releases is told the older one', async () => {
  expect(await releaseIn(await forkAt('a605fc5~1'))).toBe('bf12ad9');
});

test('a fork that has upgraded before is told the release that it merged', async () => {
  const fork = await forkAt('8670783');
  await git(fork, 'merge', '--no-edit', 'bb72ea5');
  await commitOwnWork(fork);
  expect(await releaseIn(fork)).toBe('bb72ea5');
});

test('after a pull, ORIG_HEAD or the last commit before it gives the old release', async () => {
  const fork = await forkAt('b91c296');
  const before = await git(fork, 'rev-parse', 'HEAD');
  await git(fork, 'pull', '--no-rebase', '--no-edit', ROOT, 'HEAD');
  expect(await releaseIn(fork)).not.toBe('b91c296');
  expect(await releaseIn(fork, 'ORIG_HEAD')).toBe('b91c296');
  expect(await releaseIn(fork, before)).toBe('b91c296');
});

test("it prints nothing in a repository without Faultline's history", async () => {
  const folder = scratchFolder();
  await git(folder, 'init');
  await commitOwnWork(folder);
  await expect(releaseIn(folder)).rejects.toMatchObject({ stdout: '', stderr: '' });
});
